/* What a run reports. One table, in results.c, gives each field's name, unit and meaning. */
#ifndef EXPERIMENTS_MEASURE_RESULTS_H
#define EXPERIMENTS_MEASURE_RESULTS_H

#include <pimtree.h>

typedef enum field {
    FIELD_OPERATIONS,
    FIELD_BATCHES,
    FIELD_ROUNDS_PER_BATCH,
    FIELD_IO_TIME,
    FIELD_IO_IMBALANCE,
    FIELD_PIM_TIME,
    FIELD_PIM_IMBALANCE,
    FIELD_LINK_BYTES,
    FIELD_PAYLOAD_BYTES,
    FIELD_DRAM_BYTES,
    FIELD_TIME_CPU,
    FIELD_TIME_LINK,
    FIELD_TIME_LOAD,
    FIELD_TIME_PIM,
    FIELD_TIME_OVERLAP,
    FIELD_TIME_TOTAL,
    FIELD_THROUGHPUT,
    FIELD_ENERGY_CPU,
    FIELD_ENERGY_MEMORY,
    FIELD_ENERGY_PIM,
    FIELD_INSTRUCTIONS,
    FIELD_DMA_BYTES,
    FIELD_HOST_WORK,
    FIELD_KEYS,
    FIELD_MRAM_BYTES,
    FIELD_REPLICATED_BYTES,
    FIELD_L2_BYTES,
    FIELD_SHADOW_BYTES,
    FIELD_L2_LEVELS,
    FIELD_DRAM_MISS_BYTES,

    /* These are of the real host, and vary between runs. */
    FIELD_WALL,
    FIELD_CPU,
    FIELD_SETUP,
    FIELD_PEAK_RSS,
    FIELD_INDEX_CPU,
    FIELD_COUNT
} field;

#define FIRST_HOST_FIELD FIELD_WALL

typedef struct field_info {
    const char *name, *unit, *meaning;
} field_info;

extern const field_info result_fields[FIELD_COUNT];

typedef struct results {
    double of[FIELD_COUNT]; /* NaN where absent */
    double could_overlap_s; /* what pipelining would save */
} results;

/* What was measured, before any division. */
typedef struct totals {
    uint64_t operations, batches;
    uint32_t modules;
    bool changed; /* the index */
    pim_stats stats;
    bool has_info;
    pimtree_info info;
    double could_overlap_s;
} totals;

results results_absent(void);

/* Without pipelining, and without the host's fields. */
results results_of(const totals *t);

/* The same run with pipelining. */
results results_pipelined(results serial);

#endif
