/* The processes that share a sweep. `tline` has ranks_absent.c, and `tline-mpi` has ranks_mpi.c; so
 * no other run pays for loading MPI. */
#ifndef TL_CLI_RANKS_H
#define TL_CLI_RANKS_H

#include "cli/cli.h"

/** Join the others that a launcher started, if any; this may replace the program. *leads tells
 *  whether this is the one that writes and prints. */
tl_status join_ranks(const arguments *given, bool *leads, tl_error *err);

/** As tl_sweep_run(). Every rank must call it: with a NULL sweep if it has failed. store is NULL in
 *  those that do not lead. */
tl_status run_on_ranks(const tl_sweep *sweep, const tl_sweep_store *store, tl_run_options options,
                       tl_error *err);

void leave_ranks(void);

/** How many processes the launcher of this one started; 1 without a launcher. */
long launched_ranks(void);

#endif
