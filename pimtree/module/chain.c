/* A chain changes by being copied, from the first block that is affected to its end. Each block is
 * freed once it has been read, and so is there to be written again. */
#include "pimtree/module/chain.h"

/* More edits at once would make a chain that is slow to split. */
enum { MOST_EDITS = 256 };

typedef struct chain_writer {
    block *buffer;
    uint32_t *next_word;
    uint32_t at;
    uint32_t blocks;
} chain_writer;

/* A full block is written only when more follows, so that no chain ends in an empty one. */
static __attribute__((noinline)) void put(worker *w, chain_writer *to, const uint32_t *words,
                                          const uint32_t *end)
{
    uint32_t *next = to->next_word, *full = to->buffer->words + BLOCK_WORDS;
    while (words < end) {
        if (next == full) {
            to->buffer->header.used_words = BLOCK_WORDS;
            to->buffer->header.next = pool_take(w);
            block_write(to->buffer, to->at);
            to->at = to->buffer->header.next;
            to->blocks++;
            next = to->buffer->words;
        }
        const uint32_t *stop = end - words < full - next ? end : words + (full - next);
        if ((stop - words) & 1)
            *next++ = *words++;
        for (; words < stop; words += 2, next += 2) {
            next[0] = words[0];
            next[1] = words[1];
        }
    }
    to->next_word = next;
}

static chain_writer writer_at(block *buffer, uint32_t at, uint16_t inner)
{
    buffer->header.inner = inner;
    return (chain_writer){buffer, buffer->words, at, 1};
}

/* Writes the last block, or drops it if it is empty and there is one before it. */
static __attribute__((noinline)) void finish(worker *w, chain_writer *to, uint32_t previous)
{
    block_header *header = &to->buffer->header;
    header->next = 0;
    header->used_words = (uint16_t)(to->next_word - to->buffer->words);
    if (header->used_words || !previous) {
        block_write(to->buffer, to->at);
        return;
    }
    header_write(previous, 0, BLOCK_WORDS, header->inner);
    pool_give(w, to->at);
}

/* Reads the next block and frees it. False at the end of the chain. */
static __attribute__((noinline)) bool consume_next(worker *w)
{
    uint32_t at = w->in.header.next;
    if (!at)
        return false;
    block_read(at, &w->in);
    pool_give(w, at);
    return true;
}

void edits_start(edits *e, uint32_t position)
{
    e->position = position;
    e->entry =
        position < e->end ? tasks_from(e->list, position, &e->buffered) + e->skipped_words : 0;
}

static void advance(edits *e)
{
    if (!e->list || ++e->position == e->end) {
        e->entry = 0;
        return;
    }
    uint32_t set = e->skipped_words ? e->entry[-1] : 0;
    if (--e->buffered)
        e->entry += e->list->task_bytes / 4;
    else
        edits_start(e, e->position);
    if (e->skipped_words && e->entry[-1] != set)
        e->entry = 0;
}

/* Copies the entries below `key`, from `entry` on. Returns the first of the others, or the end. */
static uint32_t *copy_below(worker *w, chain_writer *to, uint32_t *entry, uint32_t entry_words,
                            uint64_t key)
{
    for (;; entry = w->in.words) {
        uint32_t *first = entry, *end = block_end(&w->in);
        while (entry < end && entry_is_below(entry, key))
            entry += entry_words;
        if (entry > first)
            put(w, to, first, entry);
        if (entry < end || !w->in.header.next)
            return entry;
        consume_next(w);
    }
}

edit_outcome chain_edit(worker *w, uint32_t head, uint32_t entry_words, edits *e, uint64_t last_key)
{
    chain_writer to = writer_at(&w->out, head, w->in.header.inner);
    uint32_t previous = 0, matched = 0;
    uint64_t key = entry_key(e->entry);
    while (w->in.header.next && entry_is_below(w->in.words + BLOCK_WORDS - entry_words, key)) {
        previous = to.at;
        to.blocks++;
        block_read(to.at = w->in.header.next, &w->in);
    }
    uint32_t *entry = w->in.words;
    for (uint32_t left = MOST_EDITS; left > 0 && key <= last_key; left--) {
        entry = copy_below(w, &to, entry, entry_words, key);
        if (entry < block_end(&w->in) && entry_key(entry) == key) {
            entry += entry_words;
            matched++;
        }
        if (!e->removing)
            put(w, &to, e->entry, e->entry + entry_words);
        advance(e);
        if (!e->entry)
            break;
        key = entry_key(e->entry);
    }
    do {
        put(w, &to, entry, block_end(&w->in));
        entry = w->in.words;
    } while (consume_next(w));
    finish(w, &to, previous);
    return (edit_outcome){to.blocks, matched};
}

bool chain_edit_one(worker *w, uint32_t head, uint32_t entry_words, const uint32_t *entry,
                    bool removing)
{
    edits one;
    one.entry = entry;
    one.removing = removing;
    one.list = 0;
    block_read(head, &w->in);
    return chain_edit(w, head, entry_words, &one, UINT64_MAX).matched;
}

void chain_trim(worker *w, uint32_t head, uint32_t entry_words, uint64_t key)
{
    uint32_t previous = 0, at = head;
    while (w->in.header.next && entry_is_below(w->in.words + BLOCK_WORDS - entry_words, key)) {
        previous = at;
        block_read(at = w->in.header.next, &w->in);
    }
    chain_writer to = writer_at(&w->in, at, w->in.header.inner);
    while (to.next_word < block_end(&w->in) && entry_is_below(to.next_word, key))
        to.next_word += entry_words;
    uint32_t rest = w->in.header.next;
    finish(w, &to, previous);
    w->in.header.next = rest;
    while (consume_next(w))
        continue;
}

void chain_divide(worker *w, uint32_t head, uint32_t new_head, uint32_t bit)
{
    chain_writer stay = writer_at(&w->out, head, 0), go = writer_at(&w->extra, new_head, 0);
    block_read(head, &w->in);
    do {
        for (uint32_t *entry = w->in.words; entry < block_end(&w->in); entry += DATA_WORDS)
            put(w, entry[0] & bit ? &go : &stay, entry, entry + DATA_WORDS);
    } while (consume_next(w));
    finish(w, &stay, 0);
    finish(w, &go, 0);
}
