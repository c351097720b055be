/* The numbers that UPMEM's runtime gives its faults. Here a fault has a message instead. */
#ifndef PIM_DPUFAULT_H
#define PIM_DPUFAULT_H

#define __FAULT_ALLOC_HEAP_FULL__ 1
#define __FAULT_DIVISION_BY_ZERO__ 2
#define __FAULT_ASSERT_FAILED__ 3
#define __FAULT_HALT__ 4
#define __FAULT_PRINTF_OVERFLOW__ 5
#define __FAULT_ALREADY_PROFILING__ 6
#define __FAULT_NOT_PROFILING__ 7
#define __FAULT_MRAM_UNALIGNED__ 8
#define __FAULT_PFM_COUNTER_INCOMPATIBILITY__ 9

#endif
