/* Filling in a tl_error. */
#ifndef TL_MODELS_ERROR_H
#define TL_MODELS_ERROR_H

#include <tline/tline.h>

#define TL_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void tl_set_message(tl_error *err, const char *format, ...) TL_PRINTF(2);

/** Store a message, and yield the status. */
#define tl_fail(err, status, ...) (tl_set_message(err, __VA_ARGS__), (tl_status)(status))

#define tl_out_of_memory(err) tl_fail(err, TL_ENOMEM, "out of memory")

/** Return from the calling function unless the call gives TL_OK. */
#define TL_TRY(call)                                                                               \
    do {                                                                                           \
        const tl_status tried = (call);                                                            \
        if (tried != TL_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

#endif
