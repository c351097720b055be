/* Reading a set. */
#include "pimtree/module/set.h"

uint32_t set_open(worker *w, uint32_t set)
{
    w->entry_words = set_entry_words(set);
    w->use = set_use(set);
    uint32_t at = pool_address(set_number(set));
    if (set_layer(set) == 0)
        return at;
    block_read(at, &w->in);
    return w->in.words[set_layer(set) - 1];
}

static void copy_entry(uint32_t *to, const uint32_t *from, uint32_t entry_words)
{
    to[0] = from[0];
    to[1] = from[1];
    if (entry_words == LINK_WORDS)
        to[2] = from[2];
}

/* Searches the chain whose first block is in w->in. `found` gets the last entry up to `key`, which
 * must exist. Returns the greatest key with the same answer, at most `last_key`. */
static uint64_t search_node(worker *w, uint32_t entry_words, uint64_t key, uint32_t *found,
                            uint64_t last_key)
{
    uint32_t *first = w->in.words;
    for (;;) {
        uint32_t *last = block_end(&w->in) - entry_words;
        if (entry_is_above(last, key)) {
            uint32_t *above = first_above(first, entry_words, key);
            if (above > first)
                copy_entry(found, above - entry_words, entry_words);
            return entry_key(above) - 1;
        }
        copy_entry(found, last, entry_words);
        if (!w->in.header.next)
            return last_key;
        block_read(w->in.header.next, &w->in);
    }
}

void set_descend(worker *w, uint32_t root, uint64_t key, set_path *path)
{
    uint64_t last_key = UINT64_MAX;
    uint32_t *step = path->steps[0], depth = 0;
    step[2] = root;
    for (block_read(root, &w->in); w->in.header.inner; block_read(step[2], &w->in), depth++) {
        if (entry_is_above(w->in.words, key)) /* below the whole set: the first leaf takes it */
            key = entry_key(w->in.words);
        last_key = search_node(w, LINK_WORDS, key, step += LINK_WORDS, last_key);
    }
    path->last_key = last_key;
    path->depth = depth;
}

uint64_t set_search(worker *w, uint32_t root, uint64_t key, uint32_t *found)
{
    uint64_t last_key = UINT64_MAX;
    for (uint32_t at = root;; at = found[2]) {
        block_read(at, &w->in);
        if (!w->in.header.inner)
            return search_node(w, w->entry_words, key, found, last_key);
        last_key = search_node(w, LINK_WORDS, key, found, last_key);
    }
}

/* Emits from the leaf whose first block is in w->in. Returns the words that may still follow. */
static uint32_t read_leaf(worker *w, uint64_t from, uint64_t to, uint32_t words_left,
                          task_stream *stream)
{
    uint32_t entry_words = w->entry_words, *first = w->in.words;
    chain_seek(w, 0, entry_words, from);
    while (first < block_end(&w->in) && entry_is_below(first, from))
        first += entry_words;
    for (;; first = w->in.words) {
        uint32_t *end = block_end(&w->in);
        bool is_last = first < end && entry_is_above(end - entry_words, to);
        uint32_t words = (uint32_t)((is_last ? first_above(first, entry_words, to) : end) - first);
        words = words < words_left ? words : words_left;
        task_emit(stream, first, words);
        words_left = is_last ? 0 : words_left - words;
        if (!words_left || !w->in.header.next)
            return words_left;
        block_read(w->in.header.next, &w->in);
    }
}

void set_read(worker *w, uint32_t root, uint64_t from, uint64_t to, uint32_t limit,
              task_stream *stream)
{
    if (w->entry_words == LINK_WORDS && from > 0) {
        uint32_t found[LINK_WORDS];
        set_search(w, root, from, found);
        from = entry_key(found);
    }
    uint32_t words_left = 2 * limit + (w->entry_words == LINK_WORDS ? limit : 0);
    for (set_path path;; from = path.last_key + 1) {
        set_descend(w, root, from, &path);
        words_left = read_leaf(w, from, to, words_left, stream);
        if (!words_left || path.last_key >= to)
            return;
    }
}
