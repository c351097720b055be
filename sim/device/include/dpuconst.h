/* The sizes of a DPU. */
#ifndef PIM_DPUCONST_H
#define PIM_DPUCONST_H

#define __DPU_NUMBER_OF_THREADS 24
#define __DPU_MRAM_SIZE_LOG2 26

#endif
