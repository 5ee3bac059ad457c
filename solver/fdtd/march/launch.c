#include "solver/fdtd/march/launch.h"

#include "models/constants.h"
#include "solver/fdtd/march/drive.h"
#include "solver/spectral/exact.h"
#include "solver/spectral/fft.h"

/* The damping over the period, and the lead's decay over each of the three spare stretches. */
static const double decay = 8, lead_decay = 20;

static size_t hidden_lanes(const tl_grid *grid)
{
    return grid->pieces[grid->source_piece].lanes - grid->conductors;
}

/* The drive goes on for a spare stretch after the last step, and fades smoothly over another. */
static void sample(const tl_case *sim, const tl_grid *grid, size_t spare, double damping,
                   double *out)
{
    tl_drive drive;
    tl_drive_init(&drive, &sim->source.waveform, grid->time_step, grid->lead_steps);
    for (size_t n = 0; n < grid->steps + 2 * spare; n++) {
        const double fade = ((double)n - (double)grid->steps) / (double)spare - 1.5;
        out[n] = tl_drive_next(&drive) * exp(-damping * (double)n) * erfc(10 * fade) / 2;
    }
}

/* spectra has the drive's, and gets each hidden lane's after it. */
static void shape(const tl_case *sim, const tl_line *line, const tl_grid *grid, size_t length,
                  int threads, double *spectra)
{
    const double least = 1e-13 * tl_peak(spectra, length, 1),
                 period = (double)length * grid->time_step;
#pragma omp parallel for num_threads(threads) schedule(dynamic, 64)
    for (size_t k = 0; k <= length / 2; k++) {
        const double complex drive = tl_fft_bin(spectra, length, k);
        if (cabs(drive) < least)
            continue;
        double complex voltages[TL_MOST_LANES];
        tl_source_voltages(sim, line, (decay + 2 * M_PI * (double)k * I) / period, voltages);
        for (size_t lane = 0; lane < hidden_lanes(grid); lane++)
            tl_fft_set_bin(spectra + (lane + 1) * length, length, k,
                           drive * voltages[grid->conductors + lane]);
    }
}

double *tl_launch_voltages(const tl_case *sim, const tl_line *line, const tl_grid *grid,
                           int threads, tl_arena *arena)
{
    const size_t hidden = hidden_lanes(grid);
    double *out = TL_NEW(arena, double, (grid->steps * hidden));
    if (!out || hidden == 0)
        return out;
    const size_t spare = 100 + (size_t)(lead_decay / (tl_case_launch_rate(sim) * grid->time_step));
    const size_t length = tl_fft_length(grid->steps + 3 * spare);
    tl_arena scratch = {0};
    tl_fft fft;
    double *spectra = TL_NEW(&scratch, double, (hidden + 1) * length);
    const bool ready = tl_fft_init(&fft, length, true) && spectra;
    if (ready) {
        const double damping = decay / (double)length;
        sample(sim, grid, spare, damping, spectra);
        tl_fft_forward(&fft, spectra);
        shape(sim, line, grid, length, threads, spectra);
        for (size_t lane = 0; lane < hidden; lane++) {
            double *values = spectra + (lane + 1) * length;
            tl_fft_backward(&fft, values);
            for (size_t n = 0; n < grid->steps; n++)
                out[n * hidden + lane] = values[n] * exp(damping * (double)n) / (double)length;
        }
    }
    tl_fft_release(&fft);
    tl_arena_release(&scratch);
    return ready ? out : NULL;
}

double tl_launch_bytes(const tl_grid *grid)
{
    const size_t hidden = hidden_lanes(grid);
    return hidden > 0 ? (double)grid->steps * (double)((2 * hidden + 4) * sizeof(double)) : 0;
}
