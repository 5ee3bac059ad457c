/* Choosing a kernel for the processor at hand. */
#include "solver/fdtd/march/kernel.h"

#include "solver/isa.h"

#include <string.h>

extern const tl_kernel TL_EACH_ISA(tl_kernel_);

const tl_kernel *tl_kernel_at(size_t index)
{
    static const tl_kernel *const kernels[] = {TL_EACH_ISA(&tl_kernel_)};
    const size_t count = tl_isa_count();
    return index < count ? kernels[count - 1 - index] : NULL;
}

const tl_kernel *tl_kernel_find(const char *name)
{
    for (size_t k = 0;; k++) {
        const tl_kernel *kernel = tl_kernel_at(k);
        if (!kernel || !name || strcmp(kernel->name, name) == 0)
            return kernel;
    }
}

tl_status tl_check_kernel(const char *name, tl_error *err)
{
    if (tl_kernel_find(name))
        return TL_OK;
    return tl_fail(err, TL_EINVAL,
                   "this processor has no kernel '%.40s'; expected one from baseline up to %s",
                   name, tl_kernel_at(0)->name);
}
