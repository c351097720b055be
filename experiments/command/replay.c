/* pimtree replay: runs a file of operations on an empty index, in order, and prints the answers. */
#include "experiments/command/commands.h"

#include <inttypes.h>
#include <pim_fail.h>
#include <stdio.h>

#include "experiments/input/source.h"
#include "experiments/measure/testbed.h"
#include "experiments/system/files.h"
#include "experiments/system/progress.h"

typedef struct replay {
    source *from;
    testbed bed;
    op_batch ops;
    uint64_t batch;
    progress shown;
} replay;

static void print_answer(const pimtree_answer *answer)
{
    if (answer->found)
        printf("%" PRIu64 " %" PRIu64 "\n", answer->key, answer->value);
    else
        puts("none");
}

static void print_scan(const pimtree_scans *scans, pimtree_span span)
{
    printf("%zu", span.count);
    for (size_t i = span.first; i < span.first + span.count; i++)
        printf(" %" PRIu64 " %" PRIu64, scans->pairs[i].key, scans->pairs[i].value);
    putchar('\n');
}

static pim_error run_batch(replay *r, pim_message *why)
{
    if (r->ops.count == 0)
        return PIM_OK;
    TRY(testbed_apply(&r->bed, &r->ops, why));
    for (size_t i = 0; i < r->ops.count && !op_is_change(r->ops.kind); i++) {
        if (op_is_scan(r->ops.kind))
            print_scan(&r->bed.scans, r->bed.scans.spans[i]);
        else
            print_answer(&r->bed.answers[i]);
    }
    progress_advance(&r->shown, r->ops.count);
    r->ops.count = 0;
    return PIM_OK;
}

/* Stops early if the answers cannot be written, which main reports. */
static pim_error run_file(replay *r, pim_message *why)
{
    while (!ferror(stdout)) {
        operation op;
        size_t count;
        TRY(source_read(r->from, &op, 1, &count, why));
        if (count == 0)
            return run_batch(r, why);
        if (op.kind != r->ops.kind || r->ops.count == r->batch)
            TRY(run_batch(r, why));
        r->ops.kind = op.kind;
        TRY(op_batch_append(&r->ops, op.key, op.value, why));
    }
    return PIM_OK;
}

pim_error command_replay(settings *s, pim_message *why)
{
    if (s->operands.count != 1)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "replay takes one file of operations, or - for standard input");
    TRY(input_protect(s->operands.items[0], why));
    replay r = {.batch = s->batch ? s->batch : PAPER_BATCH};
    TRY(source_open_operations(s->operands.items[0], &r.from, why));
    pim_error error = testbed_open(&r.bed, s, NULL, why);
    if (error == PIM_OK) {
        r.shown = progress_begin("replaying", source_length(r.from), s->quiet);
        error = run_file(&r, why);
        progress_end(&r.shown);
    }
    testbed_close(&r.bed);
    op_batch_free(&r.ops);
    source_close(r.from);
    return error;
}
