#include "cli/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

tl_status parse_quantities(const quantity_option *options, tl_error *err)
{
    for (const quantity_option *o = options; o->option; o++) {
        tl_error cause;
        if (o->text && tl_parse_quantity(o->text, o->unit, o->out, &cause) != TL_OK)
            return refuse(err, o->option, cause.message);
        if (o->text && o->allowed == POSITIVE && *o->out <= 0)
            return refuse(err, o->option, "expected more than zero");
        if (o->text && o->allowed == NOT_NEGATIVE && *o->out < 0)
            return refuse(err, o->option, "expected zero or more");
    }
    return TL_OK;
}

tl_status parse_count(const char *option, const char *text, size_t *out, tl_error *err)
{
    double count = (double)*out;
    if (parse_quantities((quantity_option[]){{option, text, "", POSITIVE, &count}, {0}}, err) !=
        TL_OK)
        return TL_EINVAL;
    if (count != floor(count) || count > 1e15)
        return refuse(err, option, "expected a whole number");
    *out = (size_t)count;
    return TL_OK;
}

tl_status parse_values(const char *text, tl_values *values, bool *is_pulse, tl_error *err)
{
    if (!text)
        return TL_OK;
    *is_pulse = strcmp(text, "pulse") == 0;
    *values = *is_pulse || strcmp(text, "voltage") == 0 ? TL_VALUES_VOLTAGE : TL_VALUES_REFLECTION;
    return *values == TL_VALUES_VOLTAGE || strcmp(text, "reflection") == 0
               ? TL_OK
               : refuse(err, "--values", "expected reflection, voltage or pulse");
}

tl_status read_data(const char *path, const arguments *given, tl_data **out, tl_error *err)
{
    const tl_status status = tl_data_read(path, out, err);
    return status == TL_OK && given->trace ? tl_data_select(*out, given->trace, err) : status;
}

void default_output(const char *case_path, const char *extension, char *out, size_t size)
{
    const char *slash = strrchr(case_path, '/');
    const char *name = slash ? slash + 1 : case_path;
    const char *dot = strrchr(name, '.');
    snprintf(out, size, "%.*s%s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
             name, extension);
}

int find_program(char *path)
{
    return realpath("/proc/self/exe", path) ? (int)(strrchr(path, '/') - path) : -1;
}
