#include "cli/ranks.h"

#include "cli/values.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Open MPI would advise a rebuild. It is no refusal, since an MPI that links Slurm's own PMI
 * library needs neither variable. */
static void warn_if_unconnected(void)
{
    const char *task = getenv("SLURM_PROCID");
    if (task && strcmp(task, "0") == 0 && getenv("SLURM_STEP_NUM_TASKS") && !getenv("PMIX_RANK") &&
        !getenv("PMI_RANK"))
        report_warning("", "if MPI now fails to start, use srun --mpi=pmix, or mpirun");
}

tl_status join_ranks(const arguments *given, bool *leads, tl_error *err)
{
    *leads = true;
    if (launched_ranks() == 1)
        return TL_OK;
    char program[PATH_MAX], twin[PATH_MAX];
    const int folder = find_program(program);
    if (folder >= 0 && snprintf(twin, sizeof twin, "%.*s/tline-mpi", folder, program) < PATH_MAX &&
        access(twin, X_OK) == 0) {
        warn_if_unconnected();
        execv(twin, given->command_line);
    }
    *err = (tl_error){"this is one of several ranks, but tline was built without MPI. Install "
                      "libopenmpi-dev and build it again, or run one process, which uses threads"};
    return TL_EINVAL;
}

tl_status run_on_ranks(const tl_sweep *sweep, const tl_sweep_store *store, tl_run_options options,
                       tl_error *err)
{
    return sweep ? tl_sweep_run(sweep, store, &options, err) : TL_OK;
}

void leave_ranks(void)
{
}
