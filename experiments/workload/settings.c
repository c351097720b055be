#include "experiments/workload/settings.h"

#include "sim/text/file.h"

#include <string.h>

void settings_fill_batch_sizes(settings *s)
{
    if (s->batch)
        return;
    s->batch = PAPER_BATCH;
    bool may_scan = op_is_scan(s->op) || s->mix || s->ops_from || s->ycsb;
    if (may_scan && !s->scan_batch)
        s->scan_batch = PAPER_SCAN_BATCH;
}

bool settings_index_is_file(const char *index)
{
    const char *dot = index ? strrchr(index, '.') : NULL;
    return index && (strchr(index, '/') || (dot && strcmp(dot, ".so") == 0));
}

bool settings_reads_file(const settings *s, const char *path)
{
    bool found = pim_is_same_file(path, s->keys_from) || pim_is_same_file(path, s->ops_from) ||
                 pim_is_same_file(path, s->ycsb) || pim_is_same_file(path, s->machine) ||
                 (settings_index_is_file(s->index) && pim_is_same_file(path, s->index));
    for (size_t i = 0; i < s->text.count; i++)
        found |= pim_is_same_file(path, s->text.items[i]);
    return found;
}

size_t settings_batch_size(const settings *s, operation_kind kind)
{
    return op_is_scan(kind) && s->scan_batch ? s->scan_batch : s->batch;
}
