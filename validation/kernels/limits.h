/* Loops that do nothing but one kind of work, as fast as a core can with one instruction set. */
#ifndef TL_VALIDATION_KERNELS_LIMITS_H
#define TL_VALIDATION_KERNELS_LIMITS_H

#include "solver/isa.h"

typedef enum { MULTIPLY_ADDS, MIXED_ARITHMETIC, LOADS, STORES, LIMITS } limit_kind;

/** Do that work for some rounds, and return how many doubles it was done on. Mixed arithmetic is
 *  multiply-adds and additions in equal numbers; loads and stores stay in the first-level cache. */
typedef double limit_loop(limit_kind kind, size_t rounds);

limit_loop TL_EACH_ISA(limit_loop_);

#endif
