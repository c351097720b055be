/* Reading a set. */
#include "pimtree/module/set.h"

/* The last entry up to some key. */
typedef struct answer {
    uint32_t low, high, link;
    uint64_t last_key; /* the greatest key that has the same answer */
} answer;

/* Searches the chain whose first block is in w->in, and whose first key is at most `key`. */
static inline void search_node(worker *w, uint32_t entry_words, uint64_t key, answer *found)
{
    for (uint32_t *first = w->in.words;; block_read(w->in.header.next, &w->in)) {
        uint32_t *entry = block_end(&w->in) - entry_words;
        bool ends_here = entry_is_above(entry, key);
        if (ends_here) {
            entry = first_above(first, entry_words, key);
            found->last_key = entry_key(entry) - 1;
            if (entry == first)
                return;
            entry -= entry_words;
        }
        found->low = entry[0], found->high = entry[1], found->link = entry[2];
        if (ends_here || !w->in.header.next)
            return;
    }
}

/* Whether the leaf's block in w->in, where a lesser key's search ended, has this key's answer. */
static inline bool is_in_block(worker *w, uint64_t key)
{
    return entry_is_above(block_end(&w->in) - w->entry_words, key);
}

void set_search(const uint32_t *tasks, uint32_t *replies, uint32_t task_count, uint32_t keys_each,
                bool in_l3)
{
    worker *w = &workers[me()];
    for (; task_count > 0; task_count--) {
        uint32_t root = set_open(w, in_l3 ? SET_L3 : *tasks++);
        answer found = {0};
        for (uint32_t left = keys_each; left > 0; left--, tasks += KEY_WORDS) {
            uint64_t key = entry_key(tasks);
            if (left == keys_each || key > found.last_key) {
                if (left == keys_each || !is_in_block(w, key)) {
                    found.last_key = UINT64_MAX;
                    block_read(root, &w->in);
                }
                for (;; block_read(found.link, &w->in)) {
                    search_node(w, w->in.header.inner ? LINK_WORDS : w->entry_words, key, &found);
                    if (!w->in.header.inner)
                        break;
                }
            }
            if (w->entry_words == LINK_WORDS)
                *replies++ = found.link;
            else
                *replies++ = found.low, *replies++ = found.high;
        }
    }
}

/* Its twin in set_search is inlined, for speed. */
static __attribute__((noinline)) void search_links(worker *w, uint64_t key, answer *found)
{
    if (entry_is_above(w->in.words, key)) /* below the whole set: the first entry takes it */
        key = entry_key(w->in.words);
    answer in_registers = *found;
    search_node(w, LINK_WORDS, key, &in_registers);
    *found = in_registers;
}

void set_descend(worker *w, uint32_t root, uint64_t key, set_path *path)
{
    answer found = {.link = root, .last_key = UINT64_MAX};
    uint32_t *step = path->steps[0];
    for (path->depth = 0;; path->depth++, step += LINK_WORDS) {
        step[0] = found.low, step[1] = found.high, step[2] = found.link;
        block_read(found.link, &w->in);
        if (!w->in.header.inner)
            break;
        search_links(w, key, &found);
    }
    path->last_key = found.last_key;
}

/* Emits from the leaf whose first block is in w->in. Returns the words that may still follow. */
static uint32_t read_leaf(worker *w, uint64_t from, uint64_t to, uint32_t words_left,
                          task_stream *stream)
{
    uint32_t entry_words = w->entry_words;
    while (lies_further(w, entry_words, from))
        block_read(w->in.header.next, &w->in);
    for (uint32_t *first = first_not_below(w->in.words, block_end(&w->in), entry_words, from);;
         first = w->in.words) {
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
    set_path path;
    if (w->entry_words == LINK_WORDS && from > 0) {
        answer found = {0};
        set_descend(w, root, from, &path);
        search_links(w, from, &found);
        from = (uint64_t)found.high << 32 | found.low;
    }
    uint32_t words_left = 2 * limit + (w->entry_words == LINK_WORDS ? limit : 0);
    for (;; from = path.last_key + 1) {
        set_descend(w, root, from, &path);
        words_left = read_leaf(w, from, to, words_left, stream);
        if (!words_left || path.last_key >= to)
            return;
    }
}
