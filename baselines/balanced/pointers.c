/* Following PIM pointers from the host. */
#include "baselines/balanced/balanced.h"

pim_error balanced_route(const balanced_index *index, batch *b, const uint64_t *keys, size_t count,
                         uint16_t **modules)
{
    BATCH_NEW(b, *modules, count);
    BATCH_PASS (b, i, count, IN(keys), OUT(*modules), HASHES(2))
        (*modules)[i] = balanced_module(index, keys[i], 0);
    return PIM_OK;
}

pim_error balanced_address(batch *b, const pim_pointer *pointers, size_t count, uint32_t **cells,
                           uint16_t **modules)
{
    BATCH_NEW(b, *cells, count);
    BATCH_NEW(b, *modules, count);
    BATCH_PASS (b, i, count, IN(pointers), OUT(*cells), OUT(*modules)) {
        (*cells)[i] = pointer_cell(pointers[i]);
        (*modules)[i] = pointers[i] ? pointer_module(pointers[i]) : BATCH_NOWHERE;
    }
    return PIM_OK;
}

pim_error balanced_pull(batch *b, const pim_pointer *pointers, size_t count, cell **nodes)
{
    uint32_t *cells;
    uint16_t *modules;
    BATCH_NEW(b, *nodes, count);
    size_t mark = batch_mark(b);
    TRY(balanced_address(b, pointers, count, &cells, &modules));
    TRY(batch_round(b, &STORE_QUERIES(TASK_READ, cells, modules, count, *nodes), 1));
    batch_rewind(b, mark);
    return PIM_OK;
}

pim_error balanced_pull_groups(batch *b, const pim_pointer *pointers, batch_positions groups,
                               cell **nodes)
{
    pim_pointer *distinct;
    size_t count = groups.count;
    BATCH_NEW(b, distinct, count);
    BATCH_PASS (b, g, count, IN(groups.at), IN_ALL(pointers, groups.at[count]), OUT(distinct))
        distinct[g] = pointers[groups.at[g]];
    return balanced_pull(b, distinct, count, nodes);
}
