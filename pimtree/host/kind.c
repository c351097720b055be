/* PIM-tree as an index: opening, closing, describing, and the table of its operations. */
#include "pimtree/host/tree.h"

#include "pimtree/host/plan.h"

extern const pim_program pimtree_program;

/* The least power that raises `base` to `value` or more. */
static uint32_t log_ceiling(uint32_t base, uint32_t value)
{
    uint32_t power = 0;
    for (uint64_t reached = 1; reached < value; reached *= base)
        power++;
    return power;
}

static void choose_shape(tree *t, const pimtree_options *options)
{
    uint64_t bound = UINT64_MAX;
    for (uint32_t level = 0; level < MAX_LEVELS; level++)
        t->height_bounds[level] = bound /= t->fanout;
    uint32_t lower_levels = log_ceiling(t->fanout, t->modules);
    t->l1_levels = log_ceiling(t->fanout, lower_levels);
    t->l1_levels += t->l1_levels == 0;
    t->levels = lower_levels > t->l1_levels ? lower_levels : t->l1_levels + 1;
    t->l1_threshold = options->threshold;
    t->l2_threshold = t->l1_threshold * (t->has_shadows ? t->levels - t->l1_levels : 1);
}

static pim_error format_modules(tree *t, batch *b)
{
    batch_extent mram = batch_channel_free_mram(t->setting.channel);
    uint32_t blocks = (mram.end - mram.begin) / BLOCK_BYTES;
    uint32_t number_bits = 32 - t->module_bits;
    uint32_t nameable = 1u << (number_bits < SET_NUMBER_BITS ? number_bits : SET_NUMBER_BITS);
    t->format = (format_task){mram.begin, mram.begin + blocks * BLOCK_BYTES,
                              blocks < nameable ? blocks : nameable};
    round_plan plan = {.batch = b};
    task_group *format;
    PLAN(format, &plan, TASK_FORMAT, .count = 1, .tasks = &t->format);
    return plan_run(&plan);
}

static pim_error tree_open(void *self, batch *b, const index_setting *setting,
                           const pimtree_options *options)
{
    tree *t = self;
    uint64_t seeds = options->seed ^ 0x50494d2d74726565u; /* apart from a workload's stream */
    t->setting = *setting;
    t->modules = batch_modules(b);
    t->module_bits = log_ceiling(2, t->modules);
    t->fanout = options->fanout;
    t->has_shadows = !options->no_shadow;
    t->is_lazy = options->lazy_shadow;
    t->height_seed = random_next(&seeds);
    t->place_seed = random_next(&seeds);
    t->data_seed = random_next(&seeds);
    choose_shape(t, options);
    TRY(format_modules(t, b));
    return tree_insert_first_key(t, b);
}

static void tree_close(void *self)
{
    tree *t = self;
    pim_release(t->setting.allocator, t->unfinished.nodes);
}

static pim_error tree_describe(void *self, batch *b, pimtree_info *info)
{
    const tree *t = self;
    round_plan plan = {.batch = b};
    const module_status *statuses;
    TRY(plan_status(&plan, &statuses));
    TRY(plan_run(&plan));
    uint64_t bytes[USES] = {0};
    for (const module_status *status = statuses; status < statuses + t->modules; status++) {
        info->keys += status->keys;
        for (size_t use = 0; use < USES; use++)
            bytes[use] += (uint64_t)status->blocks[use] * BLOCK_BYTES;
    }
    for (size_t use = 0; use < USES; use++)
        info->mram_bytes += bytes[use];
    info->replicated_bytes = bytes[USE_L3];
    info->shadow_bytes = bytes[USE_SHADOW];
    info->l2_bytes = bytes[USE_L2];
    info->unfinished_nodes = t->unfinished.count;
    info->l1_levels = t->l1_levels;
    info->l2_levels = t->levels - t->l1_levels;
    return PIM_OK;
}

static const pimtree_kind own_kind = {
    .name = "pimtree",
    .program = &pimtree_program,
    .state_bytes = sizeof(tree),
    .has_chunks = true,
    .host_bytes_per_key = 43,
    .host_bytes_per_insert = 300,
    .open = tree_open,
    .close = tree_close,
    .insert = tree_insert,
    .load = tree_load,
    .update = tree_update,
    .remove = tree_delete,
    .get = tree_get,
    .predecessor = tree_predecessor,
    .scan = tree_scan,
    .scan_count = tree_scan_count,
    .describe = tree_describe,
    .check = tree_check,
};

const pimtree_kind *pimtree_default_kind(void)
{
    return &own_kind;
}
