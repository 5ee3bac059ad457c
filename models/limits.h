/* The limits on the size of a run; docs/limits.md lists them with the others. */
#ifndef TL_MODELS_LIMITS_H
#define TL_MODELS_LIMITS_H

#define TL_MOST_CELLS 1e10
#define TL_MOST_STEPS 1e11

/** In updates of an explicit cell: some hours of one core. */
#define TL_MOST_COST 1e14

#define TL_MOST_OUTPUT_BYTES 1e12

/** [bytes]: the machine's memory, or the process's limit if that is less. */
double tl_memory_limit(void);

#endif
