/* A round in the making. Stages add groups of tasks in any order; the round runs them by kind. */
#ifndef PIMTREE_HOST_PLAN_H
#define PIMTREE_HOST_PLAN_H

#include "pimtree/host/tree.h"

typedef struct task_group {
    size_t count;
    void *tasks;
    uint16_t *modules; /* for the kinds that are addressed */
    void *replies;     /* for those that have any; of a streamed kind, batch_stream */
    struct task_group *next;
} task_group;

typedef struct round_plan {
    batch *batch;
    task_group *groups[TASK_KINDS];
} round_plan;

/* Adds a group, and allocates the arrays that it leaves NULL. NULL if the host's memory ran out. */
task_group *plan_add(round_plan *plan, task_kind kind, task_group group);

/* PLAN(group, plan, TASK_GET, .count = n) adds a group or returns from the calling function. */
#define PLAN(group, plan, kind, ...)                                                               \
    do {                                                                                           \
        if (!((group) = plan_add(plan, kind, (task_group){__VA_ARGS__})))                          \
            return PIM_ERROR_HOST_MEMORY;                                                          \
    } while (0)

/* Adds a task for each module whose content does not matter. */
pim_error plan_for_each_module(round_plan *plan, task_kind kind, void **replies);
pim_error plan_status(round_plan *plan, const module_status **statuses);

pim_error plan_run(round_plan *plan);

#endif
