/* Rank 0 has the file. It hands out an index whenever a rank asks, and works itself meanwhile. */
#include "cli/ranks.h"

#include <math.h>
#include <mpi.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

enum { LEADER };
enum { ASKS, INDEX, VARIANT, LEAVES };

/* Open MPI spends half of its start on looking for a fast network, which ranks on one machine do
 * not need; ob1 is its layer for shared memory. A choice in the environment stands. */
static void skip_networks_if_local(void)
{
    const char *local = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (local && strtol(local, NULL, 10) == launched_ranks())
        setenv("OMPI_MCA_pml", "ob1", false);
}

tl_status join_ranks(const arguments *given, bool *leads, tl_error *err)
{
    (void)given;
    int threading, rank, size;
    skip_networks_if_local();
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    *leads = rank == LEADER;
    if (size >= launched_ranks() && threading >= MPI_THREAD_SERIALIZED)
        return TL_OK;
    *err = (tl_error){"the ranks cannot reach each other, or their MPI allows no threads; under "
                      "Slurm, use mpirun or srun --mpi=pmix"};
    return TL_EINVAL;
}

void leave_ranks(void)
{
    MPI_Finalize();
}

static tl_status ask(void *context, size_t *index, tl_error *err)
{
    (void)context, (void)err;
    MPI_Sendrecv(NULL, 0, MPI_BYTE, LEADER, ASKS, index, sizeof *index, MPI_BYTE, LEADER, INDEX,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return TL_OK;
}

static tl_status send_variant(void *context, const tl_variant *variant, tl_error *err)
{
    (void)err;
    MPI_Send(variant, *(const int *)context, MPI_BYTE, LEADER, VARIANT, MPI_COMM_WORLD);
    return TL_OK;
}

/* The file's store, shared by the leader's own work and the thread that serves the others. */
typedef struct {
    const tl_sweep *sweep;
    const tl_sweep_store *store;
    tl_run_options options;
    pthread_mutex_t lock;
    tl_status status; /* after a failure, nothing more is handed out */
    tl_error err;
} office;

static tl_status take(void *context, size_t *index, tl_error *err)
{
    (void)err;
    office *o = context;
    pthread_mutex_lock(&o->lock);
    if (o->status == TL_OK)
        o->status = o->store->take(o->store->context, index, &o->err);
    *index = o->status == TL_OK ? *index : TL_NO_VARIANT;
    pthread_mutex_unlock(&o->lock);
    return TL_OK;
}

static tl_status put(void *context, const tl_variant *variant, tl_error *err)
{
    (void)err;
    office *o = context;
    pthread_mutex_lock(&o->lock);
    if (o->status == TL_OK || o->status == TL_ECANCELLED) {
        const tl_status status = o->store->put(o->store->context, variant, &o->err);
        o->status = status != TL_OK ? status : o->status;
    }
    pthread_mutex_unlock(&o->lock);
    return TL_OK;
}

static void *work(void *context)
{
    office *o = context;
    tl_error err;
    const tl_status status =
        tl_sweep_run(o->sweep, &(tl_sweep_store){o, take, put}, &o->options, &err);
    pthread_mutex_lock(&o->lock);
    if (status != TL_OK && o->status == TL_OK) {
        o->status = status;
        o->err = err;
    }
    pthread_mutex_unlock(&o->lock);
    return NULL;
}

/* A blocking receive would spin, on the core that the leader's own work needs. Each look costs that
 * core some time, and the rank that comes waits half a pause; this pause makes the sum least. */
static void pause_between_looks(double time_between_asks)
{
    const double look = 25e-6, longest = 5e-3; /* [s] */
    const double pause = fmin(sqrt(2 * look * time_between_asks), longest);
    nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * pause)}, NULL);
}

static void serve(office *o, tl_variant *variant, int bytes)
{
    int others;
    MPI_Comm_size(MPI_COMM_WORLD, &others);
    const double start = MPI_Wtime();
    double asks = 1;
    bool expects_ask = false; /* which follows a variant at once */
    for (others--; others > 0;) {
        int has_come;
        MPI_Status message;
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &has_come, &message);
        if (!has_come) /* the first may only have moved it into the queue */
            MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &has_come, &message);
        if (!has_come) {
            pause_between_looks(expects_ask ? 0 : (MPI_Wtime() - start) / asks);
            expects_ask = false;
            continue;
        }
        MPI_Recv(variant, bytes, MPI_BYTE, message.MPI_SOURCE, message.MPI_TAG, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
        size_t index;
        if (message.MPI_TAG == VARIANT)
            put(o, variant, NULL);
        if (message.MPI_TAG == ASKS && take(o, &index, NULL) == TL_OK)
            MPI_Send(&index, sizeof index, MPI_BYTE, message.MPI_SOURCE, INDEX, MPI_COMM_WORLD);
        expects_ask = message.MPI_TAG == VARIANT;
        asks += message.MPI_TAG == ASKS;
        others -= message.MPI_TAG == LEAVES;
    }
}

static tl_status lead(office *o, tl_variant *variant, int bytes, tl_error *err)
{
    pthread_t own;
    const bool has_thread = pthread_create(&own, NULL, work, o) == 0;
    serve(o, variant, bytes);
    if (has_thread)
        pthread_join(own, NULL);
    else
        work(o);
    *err = o->err;
    return o->status;
}

/* Whether every rank is ready, and has read the same case. */
static bool all_agree(uint64_t own)
{
    uint64_t least, most;
    MPI_Allreduce(&own, &least, 1, MPI_UINT64_T, MPI_MIN, MPI_COMM_WORLD);
    MPI_Allreduce(&own, &most, 1, MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
    return least == most && least != 0;
}

tl_status run_on_ranks(const tl_sweep *sweep, const tl_sweep_store *store, tl_run_options options,
                       tl_error *err)
{
    int rank, bytes = sweep ? (int)tl_sweep_about(sweep)->variant_bytes : 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    options.threads = options.threads > 0 ? options.threads : 1;
    tl_variant *variant = sweep && store ? malloc((size_t)bytes) : NULL;
    const bool is_ready = sweep && (rank != LEADER || variant);
    tl_status status = TL_EINVAL;
    if (!all_agree(is_ready ? (tl_sweep_about(sweep)->fingerprint + (uint64_t)bytes) | 1 : 0) ||
        !is_ready) {
        *err = (tl_error){"the ranks do not all read the same case and files, or lack memory"};
    } else if (rank == LEADER) {
        office o = {sweep, store, options, PTHREAD_MUTEX_INITIALIZER, TL_OK, {""}};
        status = lead(&o, variant, bytes, err);
    } else {
        status = tl_sweep_run(sweep, &(tl_sweep_store){&bytes, ask, send_variant}, &options, err);
        MPI_Send(NULL, 0, MPI_BYTE, LEADER, LEAVES, MPI_COMM_WORLD);
    }
    free(variant);
    return status;
}
