/* A chain changes by a merge, from the first block that is affected to its end. Blocks are read
 * into w->in, and entries collect in w->out, which may run over by a block before it is written. */
#include "pimtree/module/chain.h"

/* More edits at once would make a chain that is slow to split. */
enum { MOST_EDITS = 256 };

/* Copies in strides, so it may touch five words too many on either side. Returns the new end. */
static inline uint32_t *append(uint32_t *to, const uint32_t *from, const uint32_t *end)
{
    uint32_t *to_end = to + (end - from);
    for (; from < end; from += 6, to += 6) {
        to[0] = from[0], to[1] = from[1], to[2] = from[2];
        to[3] = from[3], to[4] = from[4], to[5] = from[5];
    }
    return to_end;
}

static inline uint32_t *out_words(worker *w)
{
    return (uint32_t *)(void *)((uint8_t *)w + offsetof(worker, out.words));
}

/* Writes the first block's worth of w->out, and moves the rest down. Returns their end. */
static __attribute__((noinline)) uint32_t *flush(worker *w, uint32_t at, uint32_t next,
                                                 uint32_t *end)
{
    w->out.header.next = next;
    w->out.header.used_words = BLOCK_WORDS;
    block_write(&w->out, at);
    return append(out_words(w), w->overflow, end);
}

/* Writes the last block, or drops it if it is empty and there is one before it. */
static inline void finish(worker *w, block *last, uint32_t at, uint32_t words, uint32_t previous)
{
    last->header.next = 0;
    last->header.used_words = (uint16_t)words;
    if (words || !previous) {
        block_write(last, at);
        return;
    }
    header_write(previous, 0, BLOCK_WORDS, last->header.inner);
    pool_give(w, at);
}

void edits_start(edits *e, uint32_t position)
{
    e->position = position;
    e->entry = position < e->end ? tasks_from(e->list, position, &e->buffered) + e->named : 0;
}

static inline void advance(edits *e)
{
    if (++e->position == e->end || --e->buffered == 0)
        edits_start(e, e->position);
    else
        e->entry += e->task_words;
}

typedef struct merge {
    uint32_t *in, *out; /* the next word of each */
    uint32_t at;        /* where w->out will be written */
    uint32_t blocks;    /* up to that one */
} merge;

/* `next` is the block to go on with, or 0 for a new one. A full block is written only when more
 * follows, so that no chain ends in an empty one. Returns whether it wrote. */
static inline bool flush_if_over(worker *w, merge *m, uint32_t next)
{
    if (m->out <= w->overflow)
        return false;
    next = next ? next : pool_take(w);
    m->out = flush(w, m->at, next, m->out);
    m->at = next;
    m->blocks++;
    return true;
}

/* Appends the rest of w->in, and reads the next block, whose place is then free to be written. */
static inline void read_on(worker *w, merge *m)
{
    uint32_t next = w->in.header.next;
    m->out = append(m->out, m->in, w->in.words + BLOCK_WORDS);
    bool is_reused = flush_if_over(w, m, next);
    block_read(next, &w->in);
    if (!is_reused)
        pool_give(w, next);
    m->in = w->in.words;
}

static inline void apply_edit(worker *w, merge *m, uint32_t entry_words, const edits *e,
                              uint64_t key)
{
    uint32_t *end = block_end(&w->in), *place = first_not_below(m->in, end, entry_words, key);
    m->out = append(m->out, m->in, place);
    m->in = place < end && entry_key(place) == key ? place + entry_words : place;
    if (!e->removing) {
        m->out[0] = (uint32_t)key, m->out[1] = (uint32_t)(key >> 32), m->out[2] = e->entry[2];
        m->out += entry_words;
    }
    while (flush_if_over(w, m, 0))
        continue;
}

uint32_t chain_edit(worker *w, uint32_t head, uint32_t entry_words, edits *e, uint64_t last_key)
{
    merge m = {w->in.words, out_words(w), head, 1};
    uint32_t previous = 0, left = MOST_EDITS;
    uint64_t key = entry_key(e->entry);
    for (; lies_further(w, entry_words, key); m.blocks++) {
        previous = m.at;
        block_read(m.at = w->in.header.next, &w->in);
    }
    w->out.header.inner = w->in.header.inner;
    while (left > 0 || w->in.header.next) {
        if (left == 0 || lies_further(w, entry_words, key)) {
            read_on(w, &m);
            continue;
        }
        apply_edit(w, &m, entry_words, e, key);
        advance(e);
        left = edits_continue(e) && (key = entry_key(e->entry)) <= last_key ? left - 1 : 0;
    }
    m.out = append(m.out, m.in, block_end(&w->in));
    flush_if_over(w, &m, 0);
    finish(w, &w->out, m.at, (uint32_t)(m.out - out_words(w)), previous);
    return m.blocks;
}

void chain_edit_link(worker *w, uint32_t head, const uint32_t *entry, bool removing)
{
    edits one = {.entry = entry, .removing = removing, .end = 1};
    block_read(head, &w->in);
    chain_edit(w, head, LINK_WORDS, &one, UINT64_MAX);
}

void chain_trim(worker *w, uint32_t head, uint32_t entry_words, uint64_t key)
{
    uint32_t previous = 0, at = head;
    while (lies_further(w, entry_words, key)) {
        previous = at;
        block_read(at = w->in.header.next, &w->in);
    }
    uint32_t rest = w->in.header.next;
    uint32_t *cut = first_not_below(w->in.words, block_end(&w->in), entry_words, key);
    finish(w, &w->in, at, (uint32_t)(cut - w->in.words), previous);
    for (; rest; rest = w->in.header.next) {
        heap_read(rest, &w->in, sizeof(block_header));
        pool_give(w, rest);
    }
}
