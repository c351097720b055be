/* The sizes of a DPU's processor. pimcc itself defines DPU_NR_THREADS. */
#ifndef PIM_DPU_CHARACTERISTICS_H
#define PIM_DPU_CHARACTERISTICS_H

#ifndef DPU_NR_THREADS
#define DPU_NR_THREADS 24
#endif
#define DPU_NR_ATOMIC_BITS 256
#define DPU_NR_WORK_REGS 24

#endif
