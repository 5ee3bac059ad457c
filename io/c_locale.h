/* Files use a decimal point, whatever locale the calling program has set. */
#ifndef TL_IO_C_LOCALE_H
#define TL_IO_C_LOCALE_H

#include <locale.h>

/** Switch this thread to the C locale. Returns what to pass to tl_leave_c_locale(). */
static inline locale_t tl_enter_c_locale(void)
{
    const locale_t c = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c ? uselocale(c) : (locale_t)0;
}

static inline void tl_leave_c_locale(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}

#endif
