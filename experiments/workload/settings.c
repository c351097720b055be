#include "experiments/workload/settings.h"

#define PAPER_BATCH 1000000
#define PAPER_SCAN_BATCH 10000

void settings_fill_batch_sizes(settings *s)
{
    if (s->batch)
        return;
    s->batch = PAPER_BATCH;
    bool may_scan = op_is_scan(s->op) || s->mix || s->ops_from || s->ycsb;
    if (may_scan && !s->scan_batch)
        s->scan_batch = PAPER_SCAN_BATCH;
}

size_t settings_batch_size(const settings *s, operation_kind kind)
{
    return op_is_scan(kind) && s->scan_batch ? s->scan_batch : s->batch;
}
