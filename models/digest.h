/* A 64-bit FNV-1a sum, which tells files and cases apart. It is no defence against forgery. */
#ifndef TL_MODELS_DIGEST_H
#define TL_MODELS_DIGEST_H

#include <stddef.h>
#include <stdint.h>

#define TL_EMPTY_DIGEST UINT64_C(0xCBF29CE484222325)

static inline uint64_t tl_digest(uint64_t sum, const void *bytes, size_t size)
{
    /* The analyser takes the bytes of an array of wider numbers for garbage. */
    for (size_t k = 0; k < size; k++)
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult)
        sum = (sum ^ ((const unsigned char *)bytes)[k]) * UINT64_C(0x100000001B3);
    return sum;
}

#endif
