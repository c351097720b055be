/* Each tasklet has its own errno. */
#ifndef PIM_ERRNO_H
#define PIM_ERRNO_H

#include <defs.h>

extern int __pim_errno[];
#define errno (__pim_errno[me()])

#define ENOMEM 12
#define EINVAL 22
#define ERANGE 34
#define EALREADY 114

#endif
