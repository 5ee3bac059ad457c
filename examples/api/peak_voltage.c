/* Send a pulse from a 50 ohm cable into cables of several impedances, and compare the peak that
 * arrives with the transmission coefficient 2 Z / (Z + 50 ohm). */
#include <tline/tline.h>

#include <math.h>
#include <stdio.h>

static const char case_text[] = "parameters: {z: 50 ohm}\n"
                                "line:\n"
                                "  - {length: 2 m, ideal: {z0: 50 ohm, velocity_factor: 0.66}}\n"
                                "  - {length: 3 m, ideal: {z0: $z, velocity_factor: 0.8}}\n"
                                "source: {gaussian: {amplitude: 2 V, center: 5 ns, width: 1 ns}}\n"
                                "load: matched\n"
                                "probes: {far: end}\n";

static tl_status find_peak(int impedance, double *peak, tl_error *err)
{
    char setting[32];
    snprintf(setting, sizeof setting, "z=%d ohm", impedance);
    const tl_overrides overrides = {.parameters = (const char *[]){setting}, .parameter_count = 1};

    tl_case *sim = NULL;
    tl_result *result = NULL;
    tl_status status = tl_case_parse(case_text, "example", &overrides, &sim, err);
    if (status == TL_OK)
        status = tl_run(sim, &(tl_run_options){.method = TL_FDTD}, &result, err);
    if (status == TL_OK)
        *peak = tl_result_probe(result, 0)->peak_voltage;
    tl_result_free(result);
    tl_case_free(sim);
    return status;
}

int main(void)
{
    int misses = 0;
    for (int impedance = 25; impedance <= 100; impedance += 25) {
        double peak = 0;
        tl_error err;
        if (find_peak(impedance, &peak, &err) != TL_OK) {
            fprintf(stderr, "%s\n", err.message);
            return 1;
        }
        const double exact = 2.0 * impedance / (impedance + 50);
        printf("%3d ohm: %.4f V arrives; exactly %.4f V\n", impedance, peak, exact);
        misses += !(fabs(peak - exact) <= 1e-3 * exact); /* the default tolerance */
    }
    return misses != 0;
}
