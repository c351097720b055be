/* Delete from the PIM-balanced skip list.
 *
 * 1. Look the keys up, and go on with those that are present.
 * 2. Search for each node's left neighbour. Pull the neighbours, and through them the nodes.
 * 3. Link around each run of adjacent nodes, and free them. Only this round changes the index.
 */
#include "baselines/balanced/towers.h"

/* The arrays have an entry for each node of the lower part that goes. */
typedef struct deletion {
    size_t count;
    pim_pointer *lefts, *victims;
    cell *victim_nodes;
} deletion;

static pim_error find_victims(batch *b, deletion *d)
{
    size_t n = d->count;
    cell *left_nodes;
    BATCH_NEW(b, d->victims, n);
    size_t mark = batch_mark(b);
    TRY(balanced_pull(b, d->lefts, n, &left_nodes));
    BATCH_PASS (b, i, n, IN(left_nodes), OUT(d->victims))
        d->victims[i] = left_nodes[i].lower.right;
    batch_rewind(b, mark);
    return balanced_pull(b, d->victims, n, &d->victim_nodes);
}

static pim_error link_around(batch *b, const deletion *d, batch_section *section)
{
    size_t n = d->count;
    bool *starts_run;
    batch_positions runs;
    link_task *links;
    uint16_t *modules;
    BATCH_NEW(b, starts_run, n);
    BATCH_PASS (b, i, n, IN(d->lefts), IN(d->victims), OUT(starts_run))
        starts_run[i] = i == 0 || d->lefts[i] != d->victims[i - 1];
    TRY(batch_pack(b, starts_run, n, &runs));
    BATCH_NEW(b, links, runs.count);
    BATCH_NEW(b, modules, runs.count);
    BATCH_PASS (b, r, runs.count, IN(runs.at), IN_ALL(d->lefts, n), IN_ALL(d->victim_nodes, n),
                OUT(links), OUT(modules)) {
        pim_pointer left = d->lefts[runs.at[r]];
        const lower_node *last = &d->victim_nodes[runs.at[r + 1] - 1].lower;
        links[r] = (link_task){last->right_key, last->right, pointer_cell(left)};
        modules[r] = pointer_module(left);
    }
    *section = STORE_SECTION(TASK_LINK_NODE, links, modules, runs.count);
    return PIM_OK;
}

static pim_error commit(balanced_index *index, batch *b, const towers *plan, const deletion *d)
{
    change_list keys = plan->keys;
    uint32_t *cells;
    uint16_t *node_modules, *data_modules;
    TRY(balanced_address(b, d->victims, d->count, &cells, &node_modules));
    TRY(balanced_route(index, b, keys.keys, keys.count, &data_modules));
    enum { RELEASE, LINKS, NODES, DATA, UPPER, STATUS, SECTIONS };
    batch_section sections[SECTIONS] = {
        [RELEASE] = store_signal(&index->store, TASK_RELEASE),
        [NODES] = STORE_SECTION(TASK_FREE_NODE, cells, node_modules, d->count),
        [DATA] = STORE_SECTION(TASK_DELETE_DATA, keys.keys, data_modules, keys.count),
        [UPPER] = STORE_SECTION(TASK_UPPER_DELETE, plan->upper_keys, NULL, plan->upper_count),
        [STATUS] = store_status_section(&index->store)};
    sections[UPPER].route = BATCH_BROADCAST;
    TRY(link_around(b, d, &sections[LINKS]));
    TRY(batch_round(b, sections, SECTIONS));
    index->upper_cells -= store_list_cells(&index->store, plan->upper_keys, plan->upper_count);
    return PIM_OK;
}

pim_error balanced_remove(void *self, batch *b, change_list changes)
{
    change_list present;
    towers plan;
    TRY(balanced_sift(self, b, changes, &present, NULL));
    if (present.count == 0)
        return PIM_OK;
    TRY(balanced_plan_towers(self, b, present, &plan));
    deletion d = {.count = plan.count - present.count};
    TRY(balanced_find_lefts(self, b, &plan, &d.lefts));
    TRY(find_victims(b, &d));
    return commit(self, b, &plan, &d);
}
