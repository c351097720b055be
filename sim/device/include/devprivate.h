/* An instruction for UPMEM's own simulator. */
#ifndef PIM_DEVPRIVATE_H
#define PIM_DEVPRIVATE_H

#include <pim_lacking.h>

#define tell(value, tag) __PIM_LACKS("tell", "use printf")

#endif
