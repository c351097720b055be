/* The points that the figures or a sweep need, and the jobs that measure them.
 *
 * Points of figures that differ only in their operations share one build of an index, and make a
 * job: queries first, then inserts and mixes, then deletes. A point sees the index as the points
 * before it left it. So its key covers those too, along with the profile, the inputs and the
 * sources of the simulator, and its result is a pure function of that key.
 */
#ifndef EXPERIMENTS_FIGURES_SWEEP_H
#define EXPERIMENTS_FIGURES_SWEEP_H

#include "experiments/measure/results.h"
#include "experiments/workload/settings.h"

typedef struct point {
    settings s;
    char *words;         /* the settings, as options of `pimtree run` */
    const char *label;   /* what sets it apart in a sweep, or NULL */
    bool wanted;         /* by a figure that is to be drawn */
    bool wants_modules;  /* each module's load */
    size_t job, arrival; /* which order the points */
    uint64_t key;

    bool finished, out_of_memory;
    uint64_t loaded_keys;
    results serial;
    uint64_t *module_bytes, *module_cycles;
} point;

typedef struct sweep {
    const char *folder; /* of the kept points */
    bool builds_each;   /* point is a job of its own, and so has the numbers of `run` */
    point **points;
    size_t count, job_count;
} sweep;

/* The point with these settings, added if it is new. NULL if the host has no memory for it. */
point *sweep_point(sweep *w, const settings *s);

/* Once all points are added: orders them, gives them their keys, and reads those that are kept. */
pim_error sweep_arrange(sweep *w, pim_message *why);
void sweep_free(sweep *w);

/* The points that a job must run for the wanted ones to be finished; none if they are. */
typedef struct job {
    point **points;
    size_t count;
} job;

job sweep_job(const sweep *w, size_t position);

/* Fails if the job cannot fit in the host's memory. */
pim_error job_check_memory(job j, pim_message *why);

/* Builds the index, and keeps each point as it finishes. */
pim_error job_run(job j, const char *folder, bool quiet, pim_message *why);

/* A file that is missing, damaged or of another version leaves the point unfinished. */
void point_read(point *p, const char *folder);
pim_error point_write(const point *p, const char *folder, pim_message *why);

#endif
