#include "baselines/balanced/towers.h"

#include "baselines/balanced/search.h"

static pim_error select_changes(batch *b, change_list changes, const pimtree_answer *answers,
                                bool found, change_list *selected)
{
    size_t n = changes.count;
    bool *keep;
    batch_positions kept;
    uint64_t *keys, *values = NULL;
    BATCH_NEW(b, keep, n);
    BATCH_PASS (b, i, n, IN(answers), OUT(keep))
        keep[i] = answers[i].found == found;
    TRY(batch_pack(b, keep, n, &kept));
    n = kept.count;
    BATCH_NEW(b, keys, n);
    if (changes.values)
        BATCH_NEW(b, values, n);
    BATCH_PASS (b, i, n, IN(kept.at), IN(changes.keys), IN(changes.values), OUT(keys),
                OUT(values)) {
        keys[i] = changes.keys[kept.at[i]];
        if (values)
            values[i] = changes.values[kept.at[i]];
    }
    *selected = (change_list){keys, values, n};
    return PIM_OK;
}

pim_error balanced_sift(const balanced_index *index, batch *b, change_list changes,
                        change_list *present, change_list *absent)
{
    uint16_t *modules;
    pimtree_answer *answers;
    TRY(balanced_route(index, b, changes.keys, changes.count, &modules));
    BATCH_NEW(b, answers, changes.count);
    TRY(store_get(b, changes.keys, modules, changes.count, answers));
    TRY(select_changes(b, changes, answers, true, present));
    return absent ? select_changes(b, changes, answers, false, absent) : PIM_OK;
}

/* Which of `count` nodes, from `first` on, have keys that rise to `level`. */
static pim_error find_rising(batch *b, const towers *plan, const uint8_t *heights, size_t first,
                             size_t count, uint32_t level, batch_positions *rising)
{
    bool *keep;
    BATCH_NEW(b, keep, count);
    BATCH_PASS (b, i, count, IN(plan->owners + first), IN(heights), OUT(keep))
        keep[i] = heights[plan->owners[first + i]] >= level;
    return batch_pack(b, keep, count, rising);
}

static pim_error stack_levels(const balanced_index *index, batch *b, const uint8_t *heights,
                              towers *plan)
{
    size_t first = 0, count = plan->keys.count, mark = batch_mark(b);
    batch_positions rising;
    for (uint32_t level = 1; level <= index->levels; level++, batch_rewind(b, mark)) {
        TRY(find_rising(b, plan, heights, first, count, level, &rising));
        size_t next = first + count, n = rising.count;
        BATCH_PASS (b, i, n, IN(rising.at), OUT(plan->owners + next), OUT(plan->below + next),
                    OUT(plan->levels + next)) {
            plan->below[next + i] = (uint32_t)first + rising.at[i];
            plan->owners[next + i] = plan->owners[first + rising.at[i]];
            plan->levels[next + i] = (uint8_t)level;
        }
        first = next;
        count = n;
    }
    TRY(find_rising(b, plan, heights, first, count, index->levels + 1, &rising));
    size_t n = plan->upper_count = rising.count;
    plan->upper_nodes = rising.at;
    BATCH_NEW(b, plan->upper_keys, n);
    BATCH_PASS (b, i, n, OUT(plan->upper_nodes), OUT(plan->upper_keys)) {
        plan->upper_nodes[i] += (uint32_t)first;
        plan->upper_keys[i] = plan->keys.keys[plan->owners[plan->upper_nodes[i]]];
    }
    return PIM_OK;
}

pim_error balanced_plan_towers(const balanced_index *index, batch *b, change_list keys,
                               towers *plan)
{
    size_t n = keys.count, total = n;
    uint8_t *heights, *tops;
    BATCH_NEW(b, heights, n);
    BATCH_NEW(b, tops, n);
    BATCH_WORK(b, n, IN(keys.keys), OUT(heights), OUT(tops), HASHES(1));
#pragma omp parallel for reduction(+ : total) if (n > BATCH_GRAIN)
    for (size_t i = 0; i < n; i++) {
        heights[i] = (uint8_t)balanced_height(index, keys.keys[i]);
        tops[i] = heights[i] < index->levels ? heights[i] : (uint8_t)index->levels;
        total += tops[i];
    }
    *plan = (towers){.keys = keys, .count = total, .tops = tops};
    BATCH_NEW(b, plan->owners, total);
    BATCH_NEW(b, plan->below, total);
    BATCH_NEW(b, plan->levels, total);
    BATCH_PASS (b, i, n, OUT(plan->owners), OUT(plan->levels)) {
        plan->owners[i] = (uint32_t)i;
        plan->levels[i] = 0;
    }
    return stack_levels(index, b, heights, plan);
}

pim_error balanced_find_lefts(const balanced_index *index, batch *b, const towers *plan,
                              pim_pointer **lefts)
{
    size_t keys = plan->keys.count, n = plan->count - keys;
    BATCH_NEW(b, *lefts, n);
    size_t mark = batch_mark(b);
    list_search s = {
        .index = index, .batch = b, .keys = plan->keys.keys, .count = keys, .tops = plan->tops};
    TRY(balanced_search(&s));
    BATCH_PASS (b, i, n, IN(plan->owners + keys), IN(plan->levels + keys),
                IN_ALL(s.trace_firsts, keys), IN_ALL(s.traces, plan->count), OUT(*lefts))
        (*lefts)[i] = search_trace(&s, plan->owners[keys + i], plan->levels[keys + i]);
    batch_rewind(b, mark);
    return PIM_OK;
}

pim_error balanced_find_last_nodes(const balanced_index *index, batch *b, const towers *plan,
                                   pim_pointer **lefts)
{
    size_t keys = plan->keys.count, n = plan->count - keys;
    BATCH_NEW(b, *lefts, n);
    list_search s = {.index = index,
                     .batch = b,
                     .keys = plan->keys.keys,
                     .count = 1,
                     .top = (uint8_t)index->levels};
    TRY(balanced_search(&s));
    BATCH_PASS (b, i, n, IN(plan->levels + keys), OUT(*lefts))
        (*lefts)[i] = search_trace(&s, 0, plan->levels[keys + i]);
    return PIM_OK;
}
