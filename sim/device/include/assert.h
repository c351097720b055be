/* A failed assertion stops the launch with a fault that gives its line. */
#include <attributes.h>
#include <dpufault.h>
#include <macro_utils.h>

#undef assert
#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
#define assert(condition) ((condition) ? (void)0 : __pim_assertion_failed())
#endif

#ifndef static_assert
#define static_assert _Static_assert
__NO_RETURN __attribute__((nomerge)) void __pim_assertion_failed(void);
#endif
