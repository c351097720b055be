#include "experiments/workload/settings.h"

#include "experiments/workload/schedule.h"

#include <string.h>
#include <unistd.h>

static bool has_file_of_operations(const settings *s)
{
    return s->ops_from || s->ycsb;
}

static bool shapes_operations(const settings *s)
{
    return s->alpha != 0 || s->key_alpha != 0 || s->adversary != ADVERSARY_NONE ||
           s->mix != MIX_NONE;
}

static pim_error check_choices(const settings *s, pim_message *why)
{
    if ((s->keys_from != NULL) + (s->ycsb != NULL) + (s->text.count > 0) > 1)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "--keys-from, --ycsb and --text each give the keys: choose one");
    if (s->ops_from && s->ycsb)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "--ops-from and --ycsb each give the operations: choose one");
    if (has_file_of_operations(s) && shapes_operations(s))
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "--alpha, --key-alpha, --adversary and --mix shape generated operations, not "
                    "those of %s",
                    s->ycsb ? "--ycsb" : "--ops-from");
    if ((s->alpha != 0) + (s->key_alpha != 0) + (s->adversary != ADVERSARY_NONE) > 1)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "--alpha, --key-alpha and --adversary each give the skew: choose one");
    if (s->no_shadow && s->lazy_shadow)
        return FAIL(why, PIM_ERROR_ARGUMENT, "shadows cannot be both lazy and absent");
    return PIM_OK;
}

/* A corpus's later words are new keys, so what needs keys that are present is generated. */
bool settings_measures_on_words(const settings *s)
{
    return s->text.count && !shapes_operations(s) &&
           (s->op == OP_PREDECESSOR || s->op == OP_INSERT);
}

static void fill_batch_sizes(settings *s)
{
    if (s->batch)
        return;
    s->batch = PAPER_BATCH;
    bool may_scan = op_is_scan(s->op) || s->mix || s->ops_from || s->ycsb;
    if (may_scan && !s->scan_batch)
        s->scan_batch = PAPER_SCAN_BATCH;
}

pim_error settings_resolve(settings *s, pim_message *why)
{
    TRY(check_choices(s, why));
    fill_batch_sizes(s);
    if (!s->keys && !s->keys_from && !s->text.count && !has_file_of_operations(s))
        s->keys = USUAL_KEYS;
    if (!s->batches && !has_file_of_operations(s) && !settings_measures_on_words(s))
        s->batches = USUAL_BATCHES;
    return PIM_OK;
}

bool settings_index_is_file(const char *index)
{
    const char *dot = index ? strrchr(index, '.') : NULL;
    return index && (strchr(index, '/') || (dot && strcmp(dot, ".so") == 0));
}

const char *settings_input(const settings *s, size_t position)
{
    const char *const named[] = {s->keys_from, s->ops_from, s->ycsb,
                                 s->machine && access(s->machine, F_OK) == 0 ? s->machine : NULL,
                                 settings_index_is_file(s->index) ? s->index : NULL};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (named[i] && position-- == 0)
            return named[i];
    return position < s->text.count ? s->text.items[position] : NULL;
}

size_t settings_batch_size(const settings *s, operation_kind kind)
{
    return op_is_scan(kind) && s->scan_batch ? s->scan_batch : s->batch;
}
