#include "experiments/workload/settings.h"

#define PAPER_BATCH 1000000
#define PAPER_SCAN_BATCH 10000

void settings_fill_batch_sizes(settings *s)
{
    if (!s->scan_batch)
        s->scan_batch = s->batch ? s->batch : PAPER_SCAN_BATCH;
    if (!s->batch)
        s->batch = PAPER_BATCH;
}

size_t settings_batch_size(const settings *s, operation_kind kind)
{
    return op_is_scan(kind) ? s->scan_batch : s->batch;
}
