/* Cell updates a second of each kernel that this processor runs, beside the plain scalar loop.
 * The runs are interleaved and the best of several counts, since machines are noisy. */
#include "validation/plain_loop.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

enum { ROUNDS = 5 };

typedef struct {
    size_t cells, series_poles, shunt_poles;
    int threads;
} setting;

/* Print one row. Returns false if it could not be measured, or if the two results differ. */
static bool measure(const setting *s, const tl_kernel *kernel)
{
    const size_t steps = TL_SWEEP_MOST_STEPS * (2000000 / s->cells);
    double plain = INFINITY, tuned = INFINITY;
    twin_line twin;
    bool valid = twin_init(&twin, s->cells, s->series_poles, s->shunt_poles);
    for (int round = 0; valid && round < ROUNDS; round++) {
        const double start = omp_get_wtime();
        twin_march_plain(&twin, steps);
        const double middle = omp_get_wtime();
        twin_march_tuned(&twin, kernel, s->threads, steps);
        tuned = fmin(tuned, omp_get_wtime() - middle);
        plain = fmin(plain, middle - start);
    }
    valid = valid && twin_difference(&twin) < 1e-9;
    twin_release(&twin);
    const double updates = (double)s->cells * (double)steps;
    printf("| %.0e | %zu + %zu | %s | %d | %.2f | %.2f | %.1f |%s\n", (double)s->cells,
           s->series_poles, s->shunt_poles, kernel->name, s->threads, updates / plain / 1e9,
           updates / tuned / 1e9, plain / tuned, valid ? "" : " FAILED");
    fflush(stdout);
    return valid;
}

int main(void)
{
    static const setting every_kernel[] = {{2000000, 0, 0, 1}, {2000000, 0, 1, 1}};
    static const setting best_kernel[] = {
        {2000000, 0, 1, 2}, {50000, 0, 1, 1}, {50000, 0, 1, 2}, {50000, 6, 6, 1}};
    puts("| cells | poles in Z + Y | kernel | threads | plain, 1e9/s | tuned, 1e9/s | ratio |\n"
         "|---|---|---|---|---|---|---|");
    bool valid = true;
    for (size_t k = 0; k < sizeof every_kernel / sizeof *every_kernel; k++)
        for (size_t index = 0; tl_kernel_at(index); index++)
            valid &= measure(&every_kernel[k], tl_kernel_at(index));
    for (size_t k = 0; k < sizeof best_kernel / sizeof *best_kernel; k++)
        valid &= measure(&best_kernel[k], tl_kernel_at(0));
    return !valid;
}
