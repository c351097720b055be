/* YCSB's core workload: its property files, and the keys and operations that they describe. */
#ifndef EXPERIMENTS_INPUT_YCSB_H
#define EXPERIMENTS_INPUT_YCSB_H

#include "experiments/input/source.h"
#include "sim/text/lines.h"

#define YCSB_MAX_SCAN_LENGTH 2147483647 /* as in YCSB */
#define YCSB_ZIPFIAN_CONSTANT 0.99

typedef enum ycsb_request {
    YCSB_READ,
    YCSB_UPDATE,
    YCSB_INSERT,
    YCSB_SCAN,
    YCSB_READ_MODIFY_WRITE, /* a get, then an update of the same key */
    YCSB_DELETE
} ycsb_request;

enum { YCSB_REQUESTS = YCSB_DELETE + 1 };

typedef enum ycsb_distribution {
    YCSB_UNIFORM,
    YCSB_ZIPFIAN,
    YCSB_LATEST,
    YCSB_HOTSPOT,
    YCSB_SEQUENTIAL
} ycsb_distribution;

typedef struct ycsb_workload {
    uint64_t record_count, operation_count; /* 0 if the file does not say */
    uint64_t insert_start, insert_count; /* the records that are loaded; a count of 0 is the rest */
    double zipfian_constant;
    double weights[YCSB_REQUESTS];
    ycsb_distribution distribution, scan_length_distribution;
    double hot_data_fraction, hot_operation_fraction;
    uint64_t min_scan_length, max_scan_length;
    bool ordered;       /* record n's key is n, not its hash */
    pim_message remark; /* on the properties that were ignored */
} ycsb_workload;

/* --ycsb: reads a workload file, and warns of what it ignores. */
pim_error ycsb_read(const char *path, ycsb_workload *workload, pim_message *why);
pim_error ycsb_parse(pim_lines *lines, ycsb_workload *workload, pim_message *why);

/* Makes the workload load `count` records, from the same first one. */
void ycsb_set_loaded(ycsb_workload *workload, uint64_t count);

/* 0 if the file does not say. */
uint64_t ycsb_loaded(const ycsb_workload *workload);

double ycsb_total_weight(const ycsb_workload *workload);

/* The key that YCSB gives to a record, by default. */
uint64_t ycsb_hash(uint64_t record);

/* The load phase: an insert of each record that is loaded. */
pim_error ycsb_open_records(const ycsb_workload *workload, source **opened, pim_message *why);

/* The run phase: operation_count requests, of mixed kinds. Scans are scan-counts. */
pim_error ycsb_open_requests(const ycsb_workload *workload, uint64_t seed, source **opened,
                             pim_message *why);

#endif
