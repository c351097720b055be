/* What one thread of the host needs for checked and profiled runs: the chain of calls that each
 * tasklet is in, and the working memory of the checker and of the profiler. */
#ifndef SIM_CORE_INSPECTOR_H
#define SIM_CORE_INSPECTOR_H

#include "sim/core/call_tree.h"
#include "sim/core/module.h"

typedef struct pim_inspector {
    struct pim_checker *checker;   /* NULL until it is needed */
    struct pim_recorder *recorder; /* likewise */
    pim_hooks hooks;
    uint16_t nodes[PIM_MOST_TASKLETS][PIM_MOST_CALLERS]; /* by depth, in a ring */
    pim_call_tree tree;
} pim_inspector;

/* Call these once the tasklets are set up, and once they have ended or faulted. */
void pim_inspect_start(pim_run *run);
void pim_inspect_end(pim_run *run);

void pim_inspector_free(pim_inspector *inspector);

#endif
