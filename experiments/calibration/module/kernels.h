/* What the host tells the calibration kernels. Both sides include this. */
#ifndef EXPERIMENTS_CALIBRATION_MODULE_KERNELS_H
#define EXPERIMENTS_CALIBRATION_MODULE_KERNELS_H

#include <stdint.h>

#define KERNEL_ELEMENTS (1u << 20)
#define KERNEL_BLOCK_BYTES 1024u
#define KERNEL_MOVED_BYTES (31u << 20)

typedef enum kernel {
    KERNEL_INT32,
    KERNEL_INT64,
    KERNEL_FLOAT,
    KERNEL_DOUBLE,
    KERNEL_READ,
    KERNEL_WRITE,
    KERNEL_COPY
} kernel;

typedef struct kernel_order {
    uint32_t kernel;
    uint32_t tasklets; /* the others end at once */
    uint32_t dma_bytes;
    uint32_t scalar;
} kernel_order;

#endif
