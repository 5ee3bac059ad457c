#include "models/limits.h"

#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

static double allowed(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? (double)limit.rlim_cur
               : INFINITY;
}

double tl_memory_limit(void)
{
    return fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE),
                fmin(allowed(RLIMIT_AS), allowed(RLIMIT_DATA)));
}
