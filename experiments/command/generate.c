/* pimtree generate: writes the keys that `run` would load, and the workload it would measure. */
#include "experiments/command/commands.h"

#include <pim_fail.h>
#include <string.h>

#include "experiments/input/writer.h"
#include "experiments/system/files.h"
#include "experiments/system/progress.h"
#include "experiments/workload/workload.h"
#include "sim/text/file.h"

typedef struct generation {
    const settings *settings;
    workload *workload;
    op_batch ops;
} generation;

typedef pim_error next_batch(workload *w, op_batch *ops, pim_message *why);

/* Stops at a failed write, which the stream's owner reports. With no stream, drops the batches. */
static pim_error copy_batches(generation *g, next_batch *next, FILE *out, pim_message *why)
{
    progress shown = progress_begin("generating", 0, g->settings->quiet);
    pim_error error;
    do {
        error = next(g->workload, &g->ops, why);
        if (error == PIM_OK && out)
            error = writer_put(out, (writer_format)g->settings->file_format, &g->ops, why);
        progress_advance(&shown, g->ops.count);
    } while (error == PIM_OK && g->ops.count > 0 && !(out && ferror(out)));
    progress_end(&shown);
    return error;
}

static pim_error copy_parts(generation *g, bool keys, bool operations, FILE *out, pim_message *why)
{
    if (keys)
        TRY(copy_batches(g, workload_next_setup, out, why));
    return operations ? copy_batches(g, workload_next, out, why) : PIM_OK;
}

static pim_error write_file(generation *g, const char *path, bool keys, bool operations,
                            pim_message *why)
{
    if (strcmp(path, "-") == 0)
        return copy_parts(g, keys, operations, stdout, why);
    draft file;
    TRY(draft_open(&file, path, why));
    return draft_finish(&file, copy_parts(g, keys, operations, file.stream, why), why);
}

static const char *operations_path(const settings *s)
{
    return s->out ? s->out : s->operands.count > 0 ? s->operands.items[0] : "-";
}

static pim_error check_apart(const char *keys_out, const char *out, pim_message *why)
{
    if (!pim_is_same_file(keys_out, out) || pim_is_same_file(out, "/dev/null"))
        return PIM_OK;
    return FAIL(why, PIM_ERROR_ARGUMENT,
                "the operations would overwrite the keys in %s: to put both in one file, give "
                "--keys-out and --out the same name",
                keys_out);
}

static pim_error write_files(generation *g, pim_message *why)
{
    const settings *s = g->settings;
    const char *out = operations_path(s);
    bool together = s->keys_out && strcmp(s->keys_out, out) == 0;
    if (!together)
        TRY(check_apart(s->keys_out, out, why));
    if (!s->keys_out)
        TRY(copy_batches(g, workload_next_setup, NULL, why));
    else if (!together)
        TRY(write_file(g, s->keys_out, true, false, why));
    if (!together)
        TRY(check_apart(s->keys_out, out, why)); /* now that the first exists */
    return write_file(g, out, together, true, why);
}

pim_error command_generate(settings *s, pim_message *why)
{
    if (s->operands.count + (s->out != NULL) > 1)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "generate takes one file for the operations: --out FILE");
    TRY(output_check(operations_path(s), why));
    if (s->keys_out)
        TRY(output_check(s->keys_out, why));
    generation g = {.settings = s};
    TRY(workload_open(s, &g.workload, why));
    pim_error error = write_files(&g, why);
    op_batch_free(&g.ops);
    workload_close(g.workload);
    return error;
}
