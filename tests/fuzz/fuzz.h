/* What the fuzzers share. scripts/fuzz builds and runs them. */
#ifndef TL_TESTS_FUZZ_FUZZ_H
#define TL_TESTS_FUZZ_FUZZ_H

#include <tline/measure.h>

#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/** The path of a file of this process's own that holds the data, until the next call. */
const char *as_file(const uint8_t *data, size_t size, const char *extension);

/** A refusal must be for bad input, and must say something. */
void expect_clear(tl_status status, const tl_error *err);

#endif
