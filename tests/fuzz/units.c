#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const units[] = {"",    "m",    "s", "Hz",          "ohm",
                                        "F/m", "Np/m", "K", "ohm/m/sqrtHz"};
    char *text = strndup((const char *)data, size);
    for (size_t k = 0; text && k < sizeof units / sizeof *units; k++) {
        double value = 0;
        tl_error err = {""};
        expect_clear(tl_parse_quantity(text, units[k], &value, &err), &err);
        if (!isfinite(value) || !*tl_format_quantity(value, units[k]).text)
            abort();
    }
    free(text);
    return 0;
}
