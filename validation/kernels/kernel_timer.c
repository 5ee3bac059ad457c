/* kernel_timer KERNEL THREADS CELLS SERIES_POLES SHUNT_POLES CONDUCTORS
 *
 * Prints, as JSON, the cell updates a second on a model line, the core's limits in doubles a
 * second, and the difference from the plain loop. KERNEL may be "best". The marches and the limits'
 * loops are interleaved, and the best of several counts. */
#include "models/constants.h"
#include "validation/kernels/limits.h"
#include "validation/kernels/plain_loop.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROUNDS = 7, ARGUMENTS = 7 };

static limit_loop *loop_for(const tl_kernel *kernel)
{
    static limit_loop *const loops[] = {TL_EACH_ISA(limit_loop_)};
    size_t isa = 0; /* from the plainest up, as the kernels go from the best down */
    while (isa + 1 < sizeof loops / sizeof *loops &&
           tl_kernel_at(tl_isa_count() - 1 - isa) != kernel)
        isa++;
    return loops[isa];
}

static double time_line(model_line *line, int threads, double *limits)
{
    const model_shape *shape = &line->shape;
    const size_t work =
        shape->cells * shape->conductors * (2 + shape->series_poles + shape->shunt_poles);
    const size_t steps = TL_PASS_MOST_STEPS * (1 + 4000000 / work);
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        double start = omp_get_wtime();
        model_march(line, threads, steps);
        best = fmax(best, (double)(shape->cells * steps) / (omp_get_wtime() - start));
        for (limit_kind kind = 0; threads == 1 && kind < LIMITS; kind++) {
            start = omp_get_wtime();
            const double done = loop_for(line->state.kernel)(kind, 50000);
            limits[kind] = fmax(limits[kind], done / (omp_get_wtime() - start));
        }
    }
    return best;
}

int main(int argc, char **argv)
{
    size_t numbers[ARGUMENTS] = {0};
    for (int k = 2; k < argc && k < ARGUMENTS; k++)
        numbers[k] = strtoul(argv[k], NULL, 10);
    const int threads = (int)tl_min_size(numbers[2], TL_MOST_THREADS);
    model_shape shape = {numbers[3], numbers[4], numbers[5], numbers[6], 0, false};
    if (argc != ARGUMENTS || threads == 0 || shape.cells < 3 || shape.conductors == 0 ||
        shape.conductors > 8) {
        fputs("usage: kernel_timer KERNEL THREADS CELLS SERIES_POLES SHUNT_POLES CONDUCTORS\n",
              stderr);
        return 2;
    }
    const tl_kernel *kernel = tl_kernel_find(strcmp(argv[1], "best") == 0 ? NULL : argv[1]);
    if (!kernel) {
        puts("null");
        return 0;
    }

    model_line line;
    double limits[LIMITS] = {0};
    const double rate = model_init(&line, &shape, kernel) ? time_line(&line, threads, limits) : 0;
    model_release(&line);
    shape.cells = 1000;
    printf("{\"kernel\": \"%s\", \"updates\": %g, \"multiply_adds\": %g, \"mixed\": %g, "
           "\"loads\": %g, \"stores\": %g, \"difference\": %g}\n",
           kernel->name, rate, limits[MULTIPLY_ADDS], limits[MIXED_ARITHMETIC], limits[LOADS],
           limits[STORES], plain_loop_difference(&shape, kernel, threads, 100));
    return rate == 0;
}
