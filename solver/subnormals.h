/* A wavefront's leading edge decays through the subnormal numbers, on which many processors are a
 * hundred times slower. Each thread flushes them to zero while it marches. */
#ifndef TL_SOLVER_SUBNORMALS_H
#define TL_SOLVER_SUBNORMALS_H

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

static inline void tl_restore_float_mode(unsigned long mode)
{
#if defined(__x86_64__)
    _mm_setcsr((unsigned)mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#else
    (void)mode;
#endif
}

/** Returns the mode to restore. */
static inline unsigned long tl_flush_subnormals(void)
{
    unsigned long mode = 0;
#if defined(__x86_64__)
    mode = _mm_getcsr();
    tl_restore_float_mode(mode | 0x8040); /* flush-to-zero and denormals-are-zero */
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    tl_restore_float_mode(mode | 1UL << 24);
#endif
    return mode;
}

#endif
