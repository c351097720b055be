/* Insert and delete on the local skip list, by all tasklets at once and with no lock on the list.
 *
 * 1. Split. Each tasklet takes an equal run of the sorted keys, searches for the first, and copies
 *    the links that cross that key into a private head. It now owns a list of its own.
 * 2. Change. It moves a finger through its keys, so near keys share most of their search.
 * 3. Join. On each level, the last cell of each list takes the link of the next private head.
 *
 *     head -> 3 -> 5 -> 6 -> 9 -> 11     head 0 -> 3 -> 5 ...     head 1 -> 6 -> 9 -> 11
 *
 * Until the join, the last links of a list may be stale. They lead to keys past the tasklet's own,
 * so it never follows them.
 */
#include "baselines/module/hash_table.h"
#include "baselines/module/local_list.h"

/* On each level, the last cell whose key is less than the one sought. Level 0 is kept in the same
 * form as the others, with the pair's chain in `down`. */
typedef struct finger {
    express_cell here[LIST_LEVELS];
    express_cell head[LIST_LEVELS];
    pair_cell next;           /* right of here[0], without its value */
    uint32_t at[LIST_LEVELS]; /* 0 at the private head */
    bool in_use;
} finger;

static __dma_aligned finger fingers[NR_TASKLETS];

/* For the checker: past its last cell, a tasklet reads one whose links a neighbour may be changing.
 * It uses only the key, which stays. */
__asm__(".set pim_racy_look_ahead, 0");

static void look_ahead(finger *f)
{
    f->next.key = UINT64_MAX;
    if (f->here[0].right)
        heap_read(f->here[0].right, &f->next, offsetof(pair_cell, value));
    f->here[0].right_key = f->next.key;
}

/* Moves level 0 to the pair at `at`, which `next` holds. */
static void step_onto_next(finger *f, uint32_t at)
{
    f->at[0] = at;
    f->here[0].right = f->next.right;
    f->here[0].down = f->next.chain;
    look_ahead(f);
}

static void seek(finger *f, uint64_t key)
{
    uint32_t level = 0;
    while (level + 1 < LIST_LEVELS && f->here[level + 1].right_key < key)
        level++;
    if (level) {
        uint32_t at = f->here[level].right;
        while (level) {
            express_cell *node = &f->here[level];
            heap_read(at, node, sizeof *node);
            if (node->right_key < key) {
                at = node->right;
            } else {
                f->at[level--] = at;
                at = node->down;
            }
        }
        heap_read(at, &f->next, offsetof(pair_cell, value));
        step_onto_next(f, at);
    }
    while (f->here[0].right_key < key)
        step_onto_next(f, f->here[0].right);
}

static bool is_before(const finger *f, uint32_t level, uint64_t key)
{
    return f->here[level].right_key == key && f->here[level].right;
}

static void relink(finger *f, uint32_t level, uint64_t right_key, uint32_t right)
{
    express_cell *node = &f->here[level];
    node->right_key = right_key;
    node->right = right;
    if (!f->at[level])
        f->head[level] = *node;
    else if (level)
        heap_write(node, f->at[level], sizeof *node);
    else
        heap_write(&node->right, f->at[0] + offsetof(pair_cell, right), 8);
}

static void insert_pair(finger *f, wire_pair pair, bool hashed)
{
    if (is_before(f, 0, pair.key)) {
        cell_set_value(f->here[0].right, pair.value);
        return;
    }
    uint32_t hash = local_hash(pair.key, store.layout.seed), height = local_height(hash);
    for (uint32_t level = 0, below = 0; level < height; level++) {
        uint32_t at = cell_allocate();
        __dma_aligned express_cell added = {f->here[level].right_key, f->here[level].right, below};
        if (level) {
            heap_write(&added, at, sizeof added);
        } else {
            added.down = hashed ? table_add(hash, at) : 0;
            __dma_aligned pair_cell bottom = {pair.key, added.right, added.down, pair.value};
            heap_write(&bottom, at, sizeof bottom);
        }
        relink(f, level, pair.key, at);
        f->here[level] = added;
        f->at[level] = below = at;
    }
}

static void delete_key(finger *f, uint64_t key)
{
    for (uint32_t level = 0; level < LIST_LEVELS && is_before(f, level, key); level++) {
        uint32_t at = f->here[level].right;
        __dma_aligned express_cell removed;
        if (level) {
            heap_read(at, &removed, sizeof removed);
        } else {
            f->here[0].right = f->next.right;
            look_ahead(f);
            removed = f->here[0];
        }
        relink(f, level, removed.right_key, removed.right);
        cell_free(at);
    }
}

/* Both kinds of task start with their key. */
static uint64_t key_at(const task_list *tasks, uint32_t position)
{
    return *(const uint64_t *)task_at(tasks, position);
}

static void split(finger *f, uint64_t first_key)
{
    for (uint32_t level = 0; level < LIST_LEVELS; level++)
        f->here[level] = store.head[level];
    look_ahead(f);
    seek(f, first_key);
    for (uint32_t level = 0; level < LIST_LEVELS; level++) {
        f->head[level] = f->here[level];
        f->at[level] = 0;
    }
}

static void join(uint32_t level)
{
    finger *first = fingers;
    while (!first->in_use)
        first++;
    finger *last = first;
    for (finger *f = first + 1; f < fingers + NR_TASKLETS; f++) {
        if (!f->in_use)
            continue;
        if (last->here[level].right != f->head[level].right)
            relink(last, level, f->head[level].right_key, f->head[level].right);
        if (f->at[level])
            last = f;
    }
    store.head[level] = first->head[level];
}

_Static_assert(LIST_LEVELS <= NR_TASKLETS, "each level is joined by a tasklet of its own");

static void change(const task_list *tasks, bool inserting, bool hashed)
{
    finger *f = &fingers[me()];
    uint32_t begin = tasks_share(tasks, me()), end = tasks_share(tasks, me() + 1);
    f->in_use = begin < end;
    if (f->in_use)
        split(f, begin ? key_at(tasks, begin) : 0);
    tasks_barrier();

    for (uint32_t position = begin; position < end; position++) {
        const wire_pair *task = (const wire_pair *)task_at(tasks, position);
        seek(f, task->key);
        if (inserting)
            insert_pair(f, *task, hashed);
        else
            delete_key(f, task->key);
    }
    if (f->in_use && end < tasks->count)
        seek(f, key_at(tasks, end));
    tasks_barrier();

    if (me() < LIST_LEVELS && tasks->count)
        join(me());
}

void list_insert(const task_list *tasks, bool hashed)
{
    change(tasks, true, hashed);
}

void list_delete(const task_list *tasks)
{
    change(tasks, false, false);
}
