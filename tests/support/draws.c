/* The dice of random_line.h. */
#include "tests/support/random_line.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Knuth's 64-bit linear congruential generator; its upper bits are the good ones. */
double uniform(random_line *line)
{
    line->state = line->state * 6364136223846793005U + 1442695040888963407U;
    return (double)(line->state >> 11) / 0x1p53;
}

double between(random_line *line, double low, double high)
{
    return low * pow(high / low, uniform(line));
}

bool chance(random_line *line, double probability)
{
    return uniform(line) < probability;
}

void add(phrase *to, const char *format, ...)
{
    const size_t used = strlen(to->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(to->text + used, sizeof to->text - used, format, arguments);
    va_end(arguments);
}
