/* What the host tells the probe, and what it answers. Both sides include this. */
#ifndef EXPERIMENTS_CALIBRATION_MODULE_PROBE_H
#define EXPERIMENTS_CALIBRATION_MODULE_PROBE_H

#include <stdint.h>

#define PROBE_TASKLETS 16
#define PROBE_BUFFER_BYTES 2048

/* Each tasklet repeats: read, pause, write, pause. */
typedef struct probe_order {
    uint32_t tasklets; /* the others end at once */
    uint32_t repeats;
    uint32_t dma_bytes; /* 0 for no DMA */
    uint32_t pause_steps;
    uint32_t counts_instructions; /* or else cycles */
    uint32_t unused;
} probe_order;

#endif
