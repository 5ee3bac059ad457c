#ifndef TL_IO_CASE_CASE_DIGEST_H
#define TL_IO_CASE_CASE_DIGEST_H

#include "models/case.h"
#include "models/digest.h"

/** Of a case's text, its overrides and the files that it reads; but not of its own name. */
uint64_t tl_case_digest(const tl_case *sim);

#endif
