#include "experiments/workload/queues.h"

#include <pim_fail.h>

static void hand_over(queues *q, operation_kind kind, op_batch *ops)
{
    op_batch spare = *ops;
    *ops = q->waiting[kind];
    ops->kind = kind;
    q->waiting[kind] = spare;
    q->waiting[kind].count = 0;
}

static operation_kind oldest_queue(const queues *q)
{
    operation_kind oldest = OP_GET;
    for (operation_kind kind = OP_GET; kind <= OP_SCAN_COUNT; kind++)
        if (q->waiting[kind].count &&
            (!q->waiting[oldest].count || q->opened_at[kind] < q->opened_at[oldest]))
            oldest = kind;
    return oldest;
}

pim_error queues_next(queues *q, const settings *s, op_batch *ops, pim_message *why)
{
    while (q->taken < q->read_count || !q->ended) {
        if (q->taken == q->read_count) {
            TRY(source_read(q->from, q->read, COUNT_OF(q->read), &q->read_count, why));
            q->taken = 0;
            q->ended = q->read_count < COUNT_OF(q->read);
            continue;
        }
        operation next = q->read[q->taken++];
        op_batch *queue = &q->waiting[next.kind];
        if (queue->count == 0)
            q->opened_at[next.kind] = q->clock++;
        TRY(op_batch_append(queue, next.key, next.value, why));
        if (queue->count == settings_batch_size(s, next.kind)) {
            hand_over(q, next.kind, ops);
            return PIM_OK;
        }
    }
    hand_over(q, oldest_queue(q), ops);
    return PIM_OK;
}

void queues_close(queues *q)
{
    source_close(q->from);
    for (size_t kind = 0; kind < OPERATION_KINDS; kind++)
        op_batch_free(&q->waiting[kind]);
}
