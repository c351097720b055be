/* Microbenchmarks of a machine, on any backend. */
#ifndef EXPERIMENTS_CALIBRATION_SAMPLES_H
#define EXPERIMENTS_CALIBRATION_SAMPLES_H

#include <pim.h>

typedef enum sample_kind {
    SAMPLE_DMA_LATENCY, /* cycles for which one blocks its tasklet */
    SAMPLE_DMA_BUSY,    /* cycles for which it holds the engine */
    SAMPLE_LAUNCH,      /* this and the rest are seconds */
    SAMPLE_LOAD,
    SAMPLE_WRAM,
    SAMPLE_MRAM
} sample_kind;

typedef struct sample {
    sample_kind kind;
    pim_event_kind direction; /* of a transfer */
    uint32_t modules;
    size_t bytes;
    double value;
} sample;

#define MOST_SAMPLES 2048

typedef struct samples {
    double clock_hz, pipeline_cycles;
    sample items[MOST_SAMPLES];
    size_t count;
} samples;

/* Each adds to `out`. They load a program of their own, and overwrite the start of MRAM. The
 * machine's message has the cause of an error, unless the host is out of memory. */
pim_error samples_of_module(pim_machine *machine, samples *out);
pim_error samples_of_launches(pim_machine *machine, samples *out);
pim_error samples_of_transfers(pim_machine *machine, samples *out);

#endif
