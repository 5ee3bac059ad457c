#include "models/special/gsl_quiet.h"

#include <gsl/gsl_errno.h>

void tl_quiet_gsl(void)
{
#pragma omp critical(tline_gsl_handler)
    gsl_set_error_handler_off();
}
