/* The widest vector of the instruction set that a file is compiled for. The build compiles a file
 * that uses it once for each set, with TL_ISA as the set's name. */
#ifndef TL_SOLVER_SIMD_H
#define TL_SOLVER_SIMD_H

/* The indices are for __builtin_shufflevector: of two vectors end to end, all but the first value
 * of the first and then one more; and its last value and then all but one of the second. */
#if defined(__AVX512F__)
enum { TL_WIDTH = 8 };
#define TL_FROM_SECOND_VALUE 1, 2, 3, 4, 5, 6, 7, 8
#define TL_FROM_LAST_VALUE 7, 8, 9, 10, 11, 12, 13, 14
#elif defined(__AVX__)
enum { TL_WIDTH = 4 };
#define TL_FROM_SECOND_VALUE 1, 2, 3, 4
#define TL_FROM_LAST_VALUE 3, 4, 5, 6
#else
enum { TL_WIDTH = 2 };
#define TL_FROM_SECOND_VALUE 1, 2
#define TL_FROM_LAST_VALUE 1, 2
#endif

typedef double tl_vector __attribute__((vector_size(TL_WIDTH * sizeof(double))));

#if defined(__clang__) || __GNUC__ >= 12
#define TL_SHUFFLE(first, second, indices) __builtin_shufflevector(first, second, indices)
#else
#define TL_SHUFFLE(first, second, indices)                                                         \
    __builtin_shuffle(first, second, (__typeof__((first) < (second))){indices})
#endif

/** For functions whose constant arguments are to unroll their loops. TL_COMPACT gives up the speed
 *  of that, for a build that is much sooner done. */
#ifdef TL_COMPACT
#define TL_INLINE static inline
#define TL_UNROLLED_FOR for
#else
#define TL_INLINE static inline __attribute__((always_inline))
#define TL_UNROLLED_FOR _Pragma("GCC unroll 8") for
#endif

/** Load a vector into a register. Left alone, the compiler would load it again for each use. */
TL_INLINE tl_vector tl_load_once(const tl_vector *from)
{
    tl_vector value = *from;
#ifdef __x86_64__
    __asm__("" : "+v"(value));
#endif
    return value;
}

TL_INLINE tl_vector tl_absolute(tl_vector x)
{
    typedef __typeof__(x < -x) bits;
    return (tl_vector)((bits)x & ~(bits)(-(tl_vector){0}));
}

TL_INLINE double tl_largest(tl_vector x)
{
    double largest = x[0];
    for (int n = 1; n < TL_WIDTH; n++)
        largest = x[n] > largest ? x[n] : largest;
    return largest;
}

#define TL_JOIN_NOW(first, second) first##second
#define TL_JOIN(first, second) TL_JOIN_NOW(first, second)
#define TL_QUOTE_NOW(word) #word
#define TL_QUOTE(word) TL_QUOTE_NOW(word)

#endif
