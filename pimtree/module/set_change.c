/* Changing a set. A leaf is edited on its own, and may grow to any length or become empty. The
 * repair then goes up its path, and at each node:
 *
 *     empty                 free it, and remove its entry from the parent
 *     a new least key       replace its entry in the parent
 *     too long              cut its chain between blocks, and enter the pieces in the parent
 *
 * The root never moves: to grow, its contents move down into a new child; to shrink, up from its
 * only child. Nodes are not merged: a chain holds just the blocks that it needs, whatever its fill.
 */
#include "pimtree/module/set.h"

bool set_edit_leaf(worker *w, uint32_t root, edits *e, set_path *path)
{
    uint64_t key = entry_key(e->entry);
    set_descend(w, root, key, path);
    bool changes_least = path->depth > 0 && !entry_is_below(path->steps[path->depth], key);
    uint32_t blocks = chain_edit(w, path_leaf(path), w->entry_words, e, path->last_key);
    return changes_least || blocks > NODE_MAX_BLOCKS;
}

static uint32_t next_of(uint32_t at)
{
    __dma_aligned block_header header;
    heap_read(at, &header, sizeof header);
    return header.next;
}

static __attribute__((noinline)) uint32_t count_blocks(uint32_t at)
{
    uint32_t blocks = 0;
    for (; at; at = next_of(at))
        blocks++;
    return blocks;
}

/* Enters the node whose first block is in w->in. */
static __attribute__((noinline)) void enter_node(worker *w, uint32_t node, uint32_t parent)
{
    uint32_t entry[LINK_WORDS] = {w->in.words[0], w->in.words[1], node};
    chain_edit_link(w, parent, entry, false);
}

static __attribute__((noinline)) void split(worker *w, uint32_t node, uint32_t parent)
{
    uint32_t blocks = count_blocks(node);
    if (blocks <= NODE_MAX_BLOCKS)
        return;
    for (; blocks >= 2 * NODE_SPLIT_BLOCKS && pool_allows_optional(1);
         blocks -= NODE_SPLIT_BLOCKS) {
        uint32_t last = node;
        for (uint32_t kept = 1; kept < NODE_SPLIT_BLOCKS; kept++)
            last = next_of(last);
        block_read(node = next_of(last), &w->in);
        header_write(last, 0, BLOCK_WORDS, w->in.header.inner);
        enter_node(w, node, parent);
    }
}

static void repair_node(worker *w, const uint32_t *step, uint32_t parent)
{
    uint32_t node = step[2];
    block_read(node, &w->in);
    bool is_empty = w->in.header.used_words == 0;
    if (is_empty || entry_key(w->in.words) != entry_key(step)) {
        chain_edit_link(w, parent, step, true);
        if (is_empty) {
            pool_give(w, node);
            return;
        }
        block_read(node, &w->in);
        enter_node(w, node, parent);
    }
    split(w, node, parent);
}

static __attribute__((noinline)) void repair_root(worker *w, uint32_t root, uint32_t depth)
{
    block_read(root, &w->in);
    while (count_blocks(root) > NODE_MAX_BLOCKS && depth++ < SET_MAX_DEPTH &&
           pool_allows_optional(1)) {
        uint32_t child = pool_take(w);
        block_write(&w->in, child);
        header_write(root, 0, 0, true);
        enter_node(w, child, root);
        split(w, child, root);
        block_read(root, &w->in);
    }
    while (w->in.header.inner && w->in.header.used_words == LINK_WORDS) {
        uint32_t child = w->in.words[2];
        block_read(child, &w->in);
        block_write(&w->in, root);
        pool_give(w, child);
    }
    if (w->in.header.used_words == 0)
        header_write(root, 0, 0, false);
}

void set_repair(worker *w, set_path *path)
{
    for (uint32_t depth = path->depth; depth > 0; depth--)
        repair_node(w, path->steps[depth], path->steps[depth - 1][2]);
    repair_root(w, path->steps[0][2], path->depth);
}

void set_edit(worker *w, uint32_t root, edits *e)
{
    do {
        set_path path;
        block_read(root, &w->in);
        if (w->in.header.inner) {
            if (set_edit_leaf(w, root, e, &path))
                set_repair(w, &path);
        } else if (chain_edit(w, root, w->entry_words, e, UINT64_MAX) > NODE_MAX_BLOCKS) {
            repair_root(w, root, 0);
        }
    } while (edits_continue(e));
}

void set_trim(worker *w, uint32_t root, uint64_t key)
{
    for (set_path path;; set_repair(w, &path)) {
        set_descend(w, root, UINT64_MAX, &path);
        chain_trim(w, path_leaf(&path), w->entry_words, key);
        if (path.depth == 0 || entry_is_below(path.steps[path.depth], key))
            return;
    }
}
