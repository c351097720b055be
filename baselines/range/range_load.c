/* The bulk load of range partitioning: inserts of keys that are sorted already.
 *
 * A piece falls in a few modules. It goes in launches of a few thousand pairs for each, because a
 * launch is padded to its busiest module, and because whole pieces would in turn fill every task
 * buffer of a simulated machine. */
#include "baselines/range/range.h"

enum { PAIRS_A_LAUNCH = 4092 }; /* with their frame, they fill 64 KiB */

static size_t share_of(const size_t *firsts, uint32_t module, size_t done)
{
    size_t count = firsts[module + 1] - firsts[module], left = count > done ? count - done : 0;
    return left < PAIRS_A_LAUNCH ? left : PAIRS_A_LAUNCH;
}

/* Returns how many tasks it wrote: those of each module after its first `done`. */
static size_t write_tasks(const range_index *index, change_list piece, const size_t *firsts,
                          size_t done, wire_pair *pairs, uint16_t *modules)
{
    size_t count = 0;
    for (uint32_t m = 0; m < index->store.modules; m++)
        for (size_t i = firsts[m] + done, end = i + share_of(firsts, m, done); i < end; i++) {
            pairs[count] = (wire_pair){piece.keys[i], piece.values[i]};
            modules[count++] = (uint16_t)m;
        }
    return count;
}

pim_error range_load(void *self, batch *b, change_list piece, uint64_t more_keys)
{
    (void)more_keys;
    range_index *index = self;
    size_t *firsts;
    wire_pair *pairs;
    uint16_t *modules;
    TRY(range_check_room(index, b, piece));
    TRY(range_divide(index, b, piece.keys, piece.count, &firsts));
    BATCH_NEW(b, pairs, piece.count);
    BATCH_NEW(b, modules, piece.count);
    /* The first launch is the largest, so no later one needs memory that could be refused. */
    for (size_t done = 0, left = piece.count; left > 0; done += PAIRS_A_LAUNCH) {
        size_t count = write_tasks(index, piece, firsts, done, pairs, modules);
        BATCH_WORK(b, count, IN(piece.keys), IN(piece.values), OUT(pairs), OUT(modules));
        left -= count;
        batch_section sections[] = {STORE_SECTION(TASK_RANGE_INSERT, pairs, modules, count),
                                    store_status_section(&index->store)};
        TRY(batch_round(b, sections, left == 0 ? 2 : 1));
    }
    return PIM_OK;
}
