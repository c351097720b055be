/* The bulk load: an INSERT whose keys all lie past the end of the tree.
 *
 *     before   [1 4]                     load 5 6 7 8 9, of which 6 and 8 are pivots
 *     after    [1 4 5] [6 7] [8 9]
 *
 * So one search serves all keys, and no entry moves. The host lays out the blocks of the new chunks
 * of level 0, and the modules only copy them. The tree is the one that inserts would have built.
 */
#include "pimtree/host/change/additions.h"
#include "pimtree/host/change/lazy.h"

#include <math.h>
#include <string.h>

enum {
    BLOCK_KEYS = BLOCK_WORDS / KEY_WORDS,
    /* A longer chunk is a B+-tree, so its module adds the rest of its keys. */
    MOST_COPIED_KEYS = NODE_MAX_BLOCKS * BLOCK_KEYS,
    BYTES_A_KEY = 48 /* in a module, with room to spare: it bounds what a caller's guess can take */
};

/* Level 0. Chunk p has the keys from pivots.at[p] on, in the blocks from first_blocks[p] on. */
typedef struct bottom_level {
    batch_positions pivots;
    uint32_t *first_blocks;
    task_group *reserved;
} bottom_level;

static uint32_t copied_keys(const bottom_level *bottom, size_t p)
{
    uint32_t length = bottom->pivots.at[p + 1] - bottom->pivots.at[p];
    return length < MOST_COPIED_KEYS ? length : MOST_COPIED_KEYS;
}

static pim_error reserve_blocks(change *c, bottom_level *bottom)
{
    size_t chunks = bottom->pivots.count;
    uint32_t *firsts;
    BATCH_NEW(c->batch, firsts, chunks + 1);
    BATCH_PASS (c->batch, p, chunks, IN(bottom->pivots.at), OUT(firsts))
        firsts[p] = (copied_keys(bottom, p) + BLOCK_KEYS - 1) / BLOCK_KEYS;
    TRY(batch_scan(c->batch, firsts, chunks));
    bottom->first_blocks = firsts;
    PLAN(bottom->reserved, &c->prepare, TASK_RESERVE, .count = firsts[chunks]);
    uint32_t *tasks = bottom->reserved->tasks;
    uint16_t *modules = bottom->reserved->modules;
    BATCH_SEGMENTS (c->batch, at, firsts, chunks, OUT(tasks), OUT(modules), HASHES(2))
        for (size_t i = at.begin; i < at.end; i++) {
            tasks[i] = 0;
            modules[i] = place_of(c->tree, c->at[1].keys[at.run], 0);
        }
    return PIM_OK;
}

/* Block i, which is one of chunk p's, as two tasks. A short block needs only the first. */
static void lay_out_block(const change *c, const bottom_level *bottom, size_t p, size_t i,
                          task_group *copies)
{
    const uint32_t *numbers = bottom->reserved->replies;
    uint32_t before = (uint32_t)(i - bottom->first_blocks[p]) * BLOCK_KEYS;
    uint32_t left = copied_keys(bottom, p) - before, keys = left < BLOCK_KEYS ? left : BLOCK_KEYS;
    block whole = {.header.used_words = (uint16_t)(keys * KEY_WORDS)};
    if (left > BLOCK_KEYS)
        whole.header.next = block_address(c->tree, numbers[i + 1]);
    for (size_t k = 0; k < keys; k++)
        set_entry_key(whole.words + k * KEY_WORDS,
                      c->at[0].keys[bottom->pivots.at[p] + before + k]);

    copy_task *halves = (copy_task *)copies->tasks + 2 * i;
    uint32_t at = block_address(c->tree, numbers[i]);
    halves[0] = (copy_task){.at = at, .length_bytes = COPY_BYTES, .blocks = 1};
    halves[1] = (copy_task){.at = at + COPY_BYTES, .length_bytes = BLOCK_BYTES - COPY_BYTES};
    memcpy(halves[0].bytes, &whole, COPY_BYTES);
    memcpy(halves[1].bytes, (const uint8_t *)&whole + COPY_BYTES, BLOCK_BYTES - COPY_BYTES);
    bool is_short = sizeof whole.header + keys * sizeof(uint64_t) <= COPY_BYTES;
    copies->modules[2 * i] = bottom->reserved->modules[i];
    copies->modules[2 * i + 1] = is_short ? BATCH_NOWHERE : bottom->reserved->modules[i];
}

static pim_error copy_chunks(change *c, const bottom_level *bottom)
{
    const task_group *reserved = bottom->reserved;
    const uint32_t *numbers = reserved->replies, *firsts = bottom->first_blocks;
    size_t chunks = bottom->pivots.count;
    task_group *copies;
    BATCH_NEW(c->batch, c->heirs[0], chunks);
    BATCH_PASS (c->batch, p, chunks, IN(firsts), OUT(c->heirs[0]))
        c->heirs[0][p] = numbers[firsts[p]] << c->tree->module_bits | reserved->modules[firsts[p]];
    PLAN(copies, &c->commit, TASK_COPY_KEYS, .count = 2 * reserved->count);
    BATCH_SEGMENTS (c->batch, at, firsts, chunks, IN_ALL(c->at[0].keys, c->at[0].count),
                    OUT_ALL((copy_task *)copies->tasks, copies->count), STEPS(BLOCK_KEYS),
                    BRANCHES(1))
        for (size_t i = at.begin; i < at.end; i++)
            lay_out_block(c, bottom, at.run, i, copies);
    return PIM_OK;
}

/* Run 0 is the keys before the first pivot, and run p + 1 those of chunk p that were not copied. */
static pim_error append_other_keys(change *c, const bottom_level *bottom)
{
    const uint32_t *pivots = bottom->pivots.at;
    size_t runs = bottom->pivots.count + 1;
    uint32_t *starts, *words;
    task_group *additions;
    BATCH_NEW(c->batch, starts, runs + 1);
    BATCH_PASS (c->batch, r, runs, IN(pivots), OUT(starts))
        starts[r] = r ? pivots[r] - pivots[r - 1] - copied_keys(bottom, r - 1) : pivots[0];
    TRY(batch_scan(c->batch, starts, runs));
    PLAN(additions, &c->commit, TASK_ADD_KEYS, .count = starts[runs]);
    BATCH_NEW(c->batch, words, additions->count);
    BATCH_SEGMENTS (c->batch, at, starts, runs, PUTS_ENTRIES(additions, 0), OUT(words))
        for (size_t i = at.begin; i < at.end; i++) {
            uint32_t entry[LINK_WORDS] = {0};
            set_entry_key(entry, c->at[0].keys[pivots[at.run] - (starts[at.run + 1] - i)]);
            pim_pointer chunk = at.run ? c->heirs[0][at.run - 1] : c->traces[0];
            change_put_entry(c->tree, additions, i, chunk, 0, 0, entry);
            words[i] = i == starts[at.run] ? BLOCK_WORDS : appended_words(0);
        }
    return change_account(c, c->needed_words, additions, words, 1);
}

/* Appending leaves every leaf of L3 half full, where random inserts leave all lengths up to twice
 * that, evenly on a log scale. Searches and later splits would cost less than in any real use. So
 * each stretch of entries holds back a share, which then fills its leaves to such a length. */
static bool is_held_back(const tree *t, size_t position)
{
    enum { STRETCH_ENTRIES = 64 };
    uint64_t doublings = position / STRETCH_ENTRIES * 0x9e3779b97f4a7c15u;
    double first_share = exp2(-ldexp((double)doublings, -64));
    return ldexp((double)mix64(position + t->place_seed), -64) > first_share;
}

static pim_error append_to_l3(change *c)
{
    TRY(additions_to_l3(c));
    task_group *first = c->commit.groups[TASK_ADD_L3], *later;
    if (!first)
        return PIM_OK;
    size_t count = first->count, kept = 0, held = 0, bytes = LINK_WORDS * sizeof(uint32_t);
    PLAN(later, &c->commit, TASK_FILL_L3, .count = count);
    BATCH_WORK(c->batch, count, HASHES(4), BRANCHES(1));
    for (size_t i = 0; i < count; i++) {
        uint8_t *to = is_held_back(c->tree, c->tree->l3_entries + i)
                          ? (uint8_t *)later->tasks + held++ * bytes
                          : (uint8_t *)first->tasks + kept++ * bytes;
        memmove(to, (const uint8_t *)first->tasks + i * bytes, bytes);
    }
    first->count = kept;
    later->count = held;
    return PIM_OK;
}

static pim_error plan_levels(change *c, bottom_level *bottom)
{
    const tree *t = c->tree;
    task_group *reserved[MAX_LEVELS];
    TRY(reserve_blocks(c, bottom));
    for (uint32_t level = 1; level < t->levels; level++)
        TRY(additions_reserve(c, level, &reserved[level]));
    TRY(plan_run(&c->prepare));
    TRY(copy_chunks(c, bottom));
    TRY(append_other_keys(c, bottom));
    for (uint32_t level = 1; level < t->levels; level++)
        TRY(additions_create(c, level, reserved[level]));
    TRY(lazy_plan(c));
    for (uint32_t level = 1; level < t->levels; level++)
        for (uint32_t layer = lowest_layer(t, level); layer <= level; layer++)
            TRY(additions_to_layer(c, level, layer));
    return append_to_l3(c);
}

/* A table that has its final size from the start never splits a bucket. */
static uint32_t expected_keys(const change *c, change_list piece, uint64_t more_keys)
{
    const tree *t = c->tree;
    uint64_t expected = more_keys / t->modules + piece.count / t->modules;
    uint64_t room = (uint64_t)t->format.max_blocks * BLOCK_BYTES / BYTES_A_KEY;
    room = room > c->statuses[0].keys ? room - c->statuses[0].keys : 0;
    return (uint32_t)(expected < room ? expected : room);
}

pim_error tree_load(void *self, batch *b, change_list piece, uint64_t more_keys)
{
    change c;
    bottom_level bottom;
    size_t mark = batch_mark(b);
    TRY(change_begin(&c, self, b, true));
    TRY(change_search_end(&c, piece, &bottom.pivots));
    TRY(plan_levels(&c, &bottom));
    TRY(additions_to_data(&c, piece, expected_keys(&c, piece, more_keys)));
    TRY(change_commit(&c));
    batch_rewind(b, mark);
    return lazy_catch_up(self, b);
}
