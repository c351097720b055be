/* Lays the machine's events out in modelled time, with or without CPU-PIM pipelining.
 *
 * Batches run one after another, and report their events here. With pipelining, two query batches
 * are then in flight at once, as if two threads had called the index:
 *
 *     host      [ 1 ]>[ 2    ]<>[ 1 ]  <>[ 2 ]        > scatter   < gather
 *     modules        >[ 1  ]  <>[ 2   ]<>[ 1 ]
 *
 * Host work needs the host, a launch needs the modules, and a transfer or a load needs both. A
 * round keeps the modules from its first transfer to its last. Nothing is interrupted: of the two
 * next events, the one that can start first goes first. A batch of changes runs alone.
 */
#ifndef EXPERIMENTS_MEASURE_TIMELINE_H
#define EXPERIMENTS_MEASURE_TIMELINE_H

#include <pim.h>
#include <stdio.h>

#define TIMELINE_LANES 2

/* A batch in flight. */
typedef struct lane {
    pim_event *events;
    size_t count, capacity, next;
    const char *name;
    uint64_t number;
    double began_s, ready_s;
} lane;

typedef struct timeline {
    FILE *trace;
    lane recording, lanes[TIMELINE_LANES];
    const lane *in_round; /* the lane that has the modules */
    uint64_t batches;
    double host_free_s, modules_free_s;
    double saved_s; /* by events that started before the last one ended */
    bool out_of_memory;
} timeline;

/* Unless `trace` is NULL, the timeline goes there as Chrome trace JSON. */
void timeline_open(timeline *t, FILE *trace);

/* A pim_observer, whose context is the timeline. */
void timeline_record(void *context, const pim_event *event);

/* Ends the batch whose events were recorded. `overlaps` lets it share time with its neighbours. */
pim_error timeline_end_batch(timeline *t, const char *name, bool overlaps, pim_message *why);

/* Frees the timeline, and returns the seconds that overlapping saved. */
double timeline_close(timeline *t);

#endif
