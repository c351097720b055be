/* Insert and delete. The tasklets take the ascending keys in waves, one key each:
 *
 *     1. each finds the place of its key, and changes no link
 *     2. each sets the right pointers that lead to that place
 *     3. each sets the left pointers
 *
 * Keys of one wave may be neighbours, so each tasklet looks at what the others found.
 */
#include <assert.h>
#include <mutex.h>

#include "baselines/classic/module/skip_list.h"

typedef struct place {
    __dma_aligned tower_link around[CLASSIC_LEVELS]; /* as the list was before the wave */
    uint32_t node, height;                           /* a height of 0 changes no link */
} place;

static place wave[NR_TASKLETS];

/* For each tasklet: the neighbours that its place has after the wave. */
static __dma_aligned tower_link afterwards[NR_TASKLETS][CLASSIC_LEVELS];

MUTEX_INIT(table_lock);
MUTEX_INIT(allocator_lock);

/* ---- Links ---- */

static void set_pointer(uint32_t node, uint32_t level, bool left, uint32_t to)
{
    __dma_aligned tower_link link;
    uint32_t at = link_address(node, level);
    heap_read(at, &link, sizeof link);
    *(left ? &link.left : &link.right) = to;
    heap_write(&link, at, sizeof link);
}

void skip_list_set_right(uint32_t node, uint32_t level, uint32_t right)
{
    set_pointer(node, level, false, right);
}

void skip_list_set_left(uint32_t node, uint32_t level, uint32_t left)
{
    if (node)
        set_pointer(node, level, true, left);
    else
        list.last[level] = left;
}

/* The wave's nearest place on `level` to one side of `from`, or NULL. */
static const place *beside(const place *from, int side, uint32_t level)
{
    for (int i = (int)(from - wave) + side; i >= 0 && i < NR_TASKLETS; i += side)
        if (wave[i].height > level)
            return &wave[i];
    return NULL;
}

/* ---- The allocator: a free list for each height ---- */

static uint32_t allocate(uint32_t height)
{
    mutex_lock(allocator_lock);
    uint32_t node = list.freed[height - 1];
    if (node) {
        list.freed[height - 1] = (uint32_t)value_of(node);
        list.freed_count[height - 1]--;
    } else {
        node = store.fresh_at;
        store.fresh_at += classic_node_bytes(height);
        assert(store.fresh_at <= store.layout.buckets_at);
    }
    mutex_unlock(allocator_lock);
    return node;
}

static void release(uint32_t node, uint32_t height)
{
    mutex_lock(allocator_lock);
    uint32_t next = list.freed[height - 1];
    list.freed[height - 1] = node;
    list.freed_count[height - 1]++;
    mutex_unlock(allocator_lock);
    cell_set_value(node, next);
}

/* ---- Insert ---- */

static void make_node(place *own, const insert_task *task)
{
    uint64_t key = task->pair.key;
    uint32_t found = skip_list_search(key, own->around, (uint32_t)task->height);
    if (found != store.layout.cells_at && key_of(found) == key) {
        cell_set_value(found, task->pair.value);
        return;
    }
    own->height = (uint32_t)task->height;
    own->node = allocate(own->height);
    mutex_lock(table_lock);
    uint32_t chain = table_add(local_hash(key, store.layout.seed), own->node);
    mutex_unlock(table_lock);
    __dma_aligned pair_cell node = {key, own->node + CELL_BYTES, chain, task->pair.value};
    heap_write(&node, own->node, sizeof node);
}

/* The new node on that side, if it goes into the same gap; or else the old one. */
static uint32_t new_neighbour(const place *own, int side, uint32_t level, uint32_t old)
{
    const place *other = beside(own, side, level);
    return other && other->around[level].left == own->around[level].left ? other->node : old;
}

static void link_wave(const place *own)
{
    tower_link *tower = afterwards[me()];
    uint32_t height = own->height;
    for (uint32_t level = 0; level < height; level++) {
        tower_link old = own->around[level];
        tower[level] = (tower_link){new_neighbour(own, 1, level, old.right),
                                    new_neighbour(own, -1, level, old.left)};
        if (tower[level].left == old.left)
            skip_list_set_right(old.left, level, own->node);
    }
    if (height)
        heap_write(tower, own->node + CELL_BYTES, height * sizeof *tower);
    tasks_barrier();
    for (uint32_t level = 0; level < height; level++)
        if (tower[level].right == own->around[level].right)
            skip_list_set_left(tower[level].right, level, own->node);
}

void skip_list_insert(const task_list *tasks)
{
    table_grow((store.status.pairs + tasks->count) / CLASSIC_PAIRS_PER_BUCKET);
    place *own = &wave[me()];
    for (uint32_t first = 0; first < tasks->count; first += NR_TASKLETS) {
        own->height = 0;
        if (first + me() < tasks->count)
            make_node(own, (const insert_task *)task_at(tasks, first + me()));
        tasks_barrier();
        link_wave(own);
        tasks_barrier();
    }
}

/* ---- Delete. The hash table finds the node, and its own tower the neighbours. ---- */

static void take_node(place *own, uint64_t key)
{
    mutex_lock(table_lock);
    own->node = table_remove(key);
    mutex_unlock(table_lock);
    if (!own->node)
        return;
    own->height = classic_height(local_hash(key, store.layout.seed));
    heap_read(link_address(own->node, 0), own->around, own->height * sizeof(tower_link));
    release(own->node, own->height);
}

/* Of a run of neighbours that go together, the first closes the gap. The others get no `left`. */
static tower_link gap_of(const place *own, uint32_t level)
{
    tower_link gap = own->around[level];
    const place *other = beside(own, -1, level);
    if (other && other->node == gap.left)
        return (tower_link){0, 0};
    for (other = own; (other = beside(other, 1, level)) && other->node == gap.right;)
        gap.right = other->around[level].right;
    return gap;
}

static void unlink_wave(const place *own)
{
    tower_link *gaps = afterwards[me()];
    uint32_t height = own->height;
    for (uint32_t level = 0; level < height; level++) {
        gaps[level] = gap_of(own, level);
        if (gaps[level].left)
            skip_list_set_right(gaps[level].left, level, gaps[level].right);
    }
    tasks_barrier();
    for (uint32_t level = 0; level < height; level++)
        if (gaps[level].left)
            skip_list_set_left(gaps[level].right, level, gaps[level].left);
}

void skip_list_delete(const task_list *tasks)
{
    place *own = &wave[me()];
    for (uint32_t first = 0; first < tasks->count; first += NR_TASKLETS) {
        own->height = 0;
        if (first + me() < tasks->count)
            take_node(own, *(const uint64_t *)task_at(tasks, first + me()));
        tasks_barrier();
        unlink_wave(own);
        tasks_barrier();
    }
}
