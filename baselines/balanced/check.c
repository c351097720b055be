/* The invariants of the PIM-balanced skip list. One pass along level 1 checks each key's tower. */
#include <inttypes.h>

#include "baselines/balanced/balanced.h"
#include "baselines/store/snapshot.h"

typedef struct inspection {
    const balanced_index *index;
    pim_message *why;
    module_snapshot *snapshots;
    batch_positions upper; /* module 0's pairs */
    size_t upper_passed;
    lower_node passed[MAX_LOWER_LEVELS + 1]; /* the last node so far on each level */
} inspection;

#define CORRUPT(seen, ...) FAIL((seen)->why, PIM_ERROR_CORRUPT, __VA_ARGS__)

static pim_error check_replicas(inspection *seen, batch *b)
{
    const cell *originals = seen->snapshots[0].cells;
    TRY(store_snapshot_check_list(&seen->snapshots[0], b, &seen->upper));
    for (uint32_t m = 1; m < seen->index->store.modules; m++) {
        module_snapshot *snapshot = &seen->snapshots[m];
        batch_positions copy;
        TRY(store_snapshot_check_list(snapshot, b, &copy));
        bool equal = copy.count == seen->upper.count;
        for (size_t i = 0; equal && i < copy.count; i++) {
            pair_cell mine = snapshot->cells[copy.at[i]].pair;
            pair_cell original = originals[seen->upper.at[i]].pair;
            equal = mine.key == original.key && mine.value == original.value;
        }
        if (!equal)
            return SNAPSHOT_FAULT(snapshot, "its %zu upper keys differ from module 0's",
                                  copy.count);
    }
    return PIM_OK;
}

static pim_error claim(inspection *seen, pim_pointer pointer, uint64_t key, uint32_t level,
                       cell *node)
{
    uint16_t module = balanced_module(seen->index, key, level);
    if (pointer_level(pointer) != level || pointer_module(pointer) != module)
        return CORRUPT(seen, "level %" PRIu32 " of key %" PRIu64 " is misplaced", level, key);
    uint32_t position;
    TRY(store_snapshot_claim(&seen->snapshots[module], pointer_cell(pointer), &position));
    if (seen->snapshots[module].hashed[position] != (level == 0))
        return CORRUPT(seen, "the hash table is wrong about key %" PRIu64, key);
    *node = seen->snapshots[module].cells[position];
    return PIM_OK;
}

static pim_error check_head(inspection *seen)
{
    pim_pointer pointer = seen->index->head;
    for (uint32_t level = seen->index->levels; level > 0; level--) {
        cell node;
        TRY(claim(seen, pointer, 0, level, &node));
        seen->passed[level] = node.lower;
        pointer = node.lower.down;
    }
    return pointer ? CORRUPT(seen, "the head has a data node") : PIM_OK;
}

static pim_error check_tower(inspection *seen, uint64_t key)
{
    uint32_t height = balanced_height(seen->index, key), levels = seen->index->levels;
    pim_pointer below = 0;
    cell node;
    for (uint32_t level = 1; level <= height && level <= levels; level++) {
        lower_node left = seen->passed[level];
        TRY(claim(seen, left.right, key, level, &node));
        if (left.right_key != key || (level > 1 && node.lower.down != below))
            return CORRUPT(seen, "level %" PRIu32 " misses key %" PRIu64, level, key);
        seen->passed[level] = node.lower;
        below = left.right;
    }
    TRY(claim(seen, seen->passed[1].down, key, 0, &node));
    if (node.pair.key != key)
        return CORRUPT(seen, "key %" PRIu64 " leads to another's data node", key);
    if (height <= levels)
        return PIM_OK;
    pair_cell upper = {0};
    if (seen->upper_passed < seen->upper.count)
        upper = seen->snapshots[0].cells[seen->upper.at[seen->upper_passed++]].pair;
    if (upper.key != key || upper.value != below)
        return CORRUPT(seen, "the upper part misses key %" PRIu64, key);
    return PIM_OK;
}

pim_error balanced_check(void *self, batch *b)
{
    const balanced_index *index = self;
    inspection seen = {.index = index, .why = batch_why(b)};
    TRY(store_snapshot_read_all(&index->store, b, &seen.snapshots));
    TRY(check_replicas(&seen, b));
    TRY(check_head(&seen));
    uint64_t keys = 0;
    for (uint64_t previous = 0; seen.passed[1].right; keys++) {
        uint64_t key = seen.passed[1].right_key;
        if (keys > 0 && key <= previous)
            return CORRUPT(&seen, "key %" PRIu64 " is out of order", key);
        TRY(check_tower(&seen, key));
        previous = key;
    }
    for (uint32_t level = 1; level <= index->levels; level++)
        if (seen.passed[level].right || seen.passed[level].right_key != UINT64_MAX)
            return CORRUPT(&seen, "level %" PRIu32 " runs past the end", level);
    pimtree_info info = {0};
    store_describe(&index->store, &info);
    if (seen.upper_passed != seen.upper.count || info.keys != keys)
        return CORRUPT(&seen, "the upper part or a hash table has keys that level 1 lacks");
    for (uint32_t m = 0; m < index->store.modules; m++)
        TRY(store_snapshot_check_no_leak(&seen.snapshots[m]));
    return PIM_OK;
}
