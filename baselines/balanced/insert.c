/* Insert into the PIM-balanced skip list.
 *
 * 1. Look the keys up. Those that are present only get new values.
 * 2. Search for the others, to find each new node's left neighbour, and pull those neighbours.
 * 3. Reserve a cell for each new node.
 * 4. Write the nodes, chained where several share a neighbour, and link the neighbours to them.
 *
 * Only the last round changes the index, so a failure before it loses nothing. A bulk load leaves
 * out step 1, and needs only one search.
 */
#include "baselines/balanced/towers.h"

/* Sets nodes[i] to a reserved cell of modules[i], for a node on levels[i]. */
static pim_error reserve(const balanced_index *index, batch *b, const uint16_t *modules,
                         const uint8_t *levels, size_t count, pim_pointer *nodes)
{
    size_t mark = batch_mark(b);
    uint32_t *cells;
    BATCH_NEW(b, cells, count);
    BATCH_PASS (b, i, count, OUT(cells))
        cells[i] = 0;
    batch_section sections[] = {store_signal(&index->store, TASK_RELEASE),
                                STORE_QUERIES(TASK_RESERVE, cells, modules, count, cells)};
    TRY(batch_round(b, sections, COUNT_OF(sections)));
    BATCH_PASS (b, i, count, IN(cells), IN(modules), IN(levels), OUT(nodes))
        nodes[i] = pointer_to(levels[i], modules[i], cells[i]);
    batch_rewind(b, mark);
    return PIM_OK;
}

pim_error balanced_make_head(balanced_index *index, batch *b)
{
    uint32_t count = index->levels;
    uint16_t modules[MAX_LOWER_LEVELS] = {0};
    uint8_t levels[MAX_LOWER_LEVELS] = {0};
    pim_pointer nodes[MAX_LOWER_LEVELS];
    node_task writes[MAX_LOWER_LEVELS];
    for (uint32_t i = 0; i < count; i++) {
        levels[i] = (uint8_t)(i + 1);
        modules[i] = balanced_module(index, 0, levels[i]);
    }
    TRY(reserve(index, b, modules, levels, count, nodes));
    for (uint32_t i = 0; i < count; i++) {
        writes[i] = (node_task){{UINT64_MAX, 0, index->head}, pointer_cell(nodes[i])};
        index->head = nodes[i];
    }
    batch_section sections[] = {store_signal(&index->store, TASK_KEEP),
                                STORE_SECTION(TASK_WRITE_NODE, writes, modules, count),
                                store_status_section(&index->store)};
    return batch_round(b, sections, COUNT_OF(sections));
}

typedef struct insertion {
    balanced_index *index;
    batch *batch;
    towers plan;
    uint64_t upper_cells;
    uint16_t *modules;    /* of each node */
    pim_pointer *nodes;   /* likewise */
    pim_pointer *lefts;   /* of each node past the data nodes */
    batch_positions runs; /* of those, with one left neighbour */
    cell *left_nodes;     /* of each run */
} insertion;

static uint64_t key_of(const insertion *in, size_t node)
{
    return in->plan.keys.keys[in->plan.owners[node]];
}

static pim_error place(insertion *in)
{
    const module_store *store = &in->index->store;
    size_t n = in->plan.count;
    uint64_t *needs_cells;
    BATCH_NEW(in->batch, in->modules, n);
    BATCH_NEW(in->batch, needs_cells, store->modules);
    BATCH_PASS (in->batch, node, n, IN(in->plan.owners), IN(in->plan.levels),
                IN_ALL(in->plan.keys.keys, in->plan.keys.count), OUT(in->modules), HASHES(2))
        in->modules[node] = balanced_module(in->index, key_of(in, node), in->plan.levels[node]);
    TRY(batch_tally(in->batch, in->modules, NULL, n, needs_cells));
    in->upper_cells = store_list_cells(store, in->plan.upper_keys, in->plan.upper_count);
    for (uint32_t m = 0; m < store->modules; m++)
        needs_cells[m] += in->upper_cells;
    return store_check_room(store, in->batch, needs_cells);
}

static pim_error write_data(const insertion *in, batch_section *section)
{
    change_list pairs = in->plan.keys;
    size_t n = pairs.count;
    data_task *tasks;
    BATCH_NEW(in->batch, tasks, n);
    BATCH_PASS (in->batch, i, n, IN(pairs.keys), IN(pairs.values), IN(in->nodes), OUT(tasks))
        tasks[i] = (data_task){{pairs.keys[i], pairs.values[i]}, pointer_cell(in->nodes[i])};
    *section = STORE_SECTION(TASK_INSERT_DATA, tasks, in->modules, n);
    return PIM_OK;
}

/* left -> first of the run -> ... -> last of the run -> what was right of left */
static pim_error write_lower_part(const insertion *in, batch_section *writing,
                                  batch_section *linking)
{
    size_t first = in->plan.keys.count, n = in->plan.count - first, runs = in->runs.count;
    node_task *writes;
    link_task *links;
    uint16_t *link_modules;
    BATCH_NEW(in->batch, writes, n);
    BATCH_NEW(in->batch, links, runs);
    BATCH_NEW(in->batch, link_modules, runs);
    BATCH_PASS (in->batch, i, n, IN_ALL(in->nodes, first + n), IN(in->plan.owners + first),
                IN(in->plan.below + first), OUT(writes)) {
        size_t node = first + i, next = i + 1 < n ? node + 1 : node;
        lower_node added = {key_of(in, next), in->nodes[next], in->nodes[in->plan.below[node]]};
        writes[i] = (node_task){added, pointer_cell(in->nodes[node])};
    }
    BATCH_PASS (in->batch, r, runs, IN(in->runs.at), IN(in->left_nodes), IN_ALL(in->lefts, n),
                OUT_ALL(writes, n), OUT(links), OUT(link_modules)) {
        size_t begin = in->runs.at[r];
        lower_node *last = &writes[in->runs.at[r + 1] - 1].node;
        last->right_key = in->left_nodes[r].lower.right_key;
        last->right = in->left_nodes[r].lower.right;
        links[r] = (link_task){key_of(in, first + begin), in->nodes[first + begin],
                               pointer_cell(in->lefts[begin])};
        link_modules[r] = pointer_module(in->lefts[begin]);
    }
    *writing = STORE_SECTION(TASK_WRITE_NODE, writes, in->modules + first, n);
    *linking = STORE_SECTION(TASK_LINK_NODE, links, link_modules, runs);
    return PIM_OK;
}

static pim_error write_upper_part(const insertion *in, batch_section *section)
{
    size_t n = in->plan.upper_count;
    wire_pair *tasks;
    BATCH_NEW(in->batch, tasks, n);
    BATCH_PASS (in->batch, i, n, IN(in->plan.upper_keys), OUT(tasks))
        tasks[i] = (wire_pair){in->plan.upper_keys[i], in->nodes[in->plan.upper_nodes[i]]};
    *section = STORE_SECTION(TASK_UPPER_INSERT, tasks, NULL, n);
    section->route = BATCH_BROADCAST;
    return PIM_OK;
}

static pim_error commit(const insertion *in, batch_section overwriting)
{
    module_store *store = &in->index->store;
    enum { KEEP, OVERWRITE, DATA, NODES, LINKS, UPPER, STATUS, SECTIONS };
    batch_section sections[SECTIONS] = {[KEEP] = store_signal(store, TASK_KEEP),
                                        [OVERWRITE] = overwriting,
                                        [STATUS] = store_status_section(store)};
    TRY(write_data(in, &sections[DATA]));
    TRY(write_lower_part(in, &sections[NODES], &sections[LINKS]));
    TRY(write_upper_part(in, &sections[UPPER]));
    TRY(batch_round(in->batch, sections, SECTIONS));
    in->index->upper_cells += in->upper_cells;
    return PIM_OK;
}

typedef pim_error left_finder(const balanced_index *, batch *, const towers *, pim_pointer **);

static pim_error add_absent(balanced_index *index, batch *b, change_list absent,
                            left_finder *find_lefts, batch_section overwriting)
{
    insertion in = {.index = index, .batch = b};
    TRY(balanced_plan_towers(index, b, absent, &in.plan));
    TRY(place(&in));
    TRY(find_lefts(index, b, &in.plan, &in.lefts));
    TRY(batch_group(b, in.lefts, sizeof *in.lefts, in.plan.count - absent.count, &in.runs));
    TRY(balanced_pull_groups(b, in.lefts, in.runs, &in.left_nodes));
    BATCH_NEW(b, in.nodes, in.plan.count);
    TRY(reserve(index, b, in.modules, in.plan.levels, in.plan.count, in.nodes));
    return commit(&in, overwriting);
}

pim_error balanced_load(void *self, batch *b, change_list piece, uint64_t more_keys)
{
    (void)more_keys;
    return add_absent(self, b, piece, balanced_find_last_nodes, (batch_section){0});
}

pim_error balanced_insert(void *self, batch *b, change_list changes)
{
    change_list present, absent;
    wire_pair *pairs;
    uint16_t *modules;
    TRY(balanced_sift(self, b, changes, &present, &absent));
    TRY(balanced_route(self, b, present.keys, present.count, &modules));
    TRY(store_pairs(b, present, &pairs));
    batch_section overwriting = STORE_SECTION(TASK_UPDATE, pairs, modules, present.count);
    if (absent.count == 0)
        return batch_round(b, &overwriting, 1);

    return add_absent(self, b, absent, balanced_find_lefts, overwriting);
}
