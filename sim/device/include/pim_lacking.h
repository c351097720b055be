/* For the names of UPMEM's SDK that cannot work through pimcc. */
#ifndef PIM_PIM_LACKING_H
#define PIM_PIM_LACKING_H

/* An expression that is an error if any code is generated for it. So a header that holds one can
 * still be included. */
#define __PIM_LACKS(name, advice)                                                                  \
    __extension__({                                                                                \
        __asm__ volatile(".error \"pimcc lacks " name ": " advice "\"");                           \
        0;                                                                                         \
    })

#define __PIM_NEEDS_ASSEMBLY                                                                       \
    "it is DPU assembly, so build with UPMEM's compiler, whose executables dpu_load runs as they " \
    "are"

#endif
