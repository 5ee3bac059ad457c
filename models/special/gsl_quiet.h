#ifndef TL_MODELS_SPECIAL_GSL_QUIET_H
#define TL_MODELS_SPECIAL_GSL_QUIET_H

/** Call this before using GSL, whose default handler would abort the caller's program. */
void tl_quiet_gsl(void);

#endif
