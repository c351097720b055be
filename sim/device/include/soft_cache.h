/* UPMEM's header of this name declares nothing either. */
#ifndef PIM_SOFT_CACHE_H
#define PIM_SOFT_CACHE_H

#include <attributes.h>

#endif
