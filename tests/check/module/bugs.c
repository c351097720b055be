/* The mistakes that DPU programmers make, each beside its correct twin. */
#include <alloc.h>
#include <barrier.h>
#include <defs.h>
#include <handshake.h>
#include <mram.h>
#include <mutex.h>
#include <sem.h>
#include <string.h>

#include "../../sim/module/scene.h"
#include "bugs.h"

__host scene cue;
__host volatile uint32_t results[NR_TASKLETS];
__host __dma_aligned uint32_t small[16];
__host __dma_aligned uint32_t large[64];
__mram_noinit uint32_t table[32];
__mram_noinit uint64_t inbox[2];

static volatile uint32_t counter, message, ready, unmarked, hits;
static volatile uint8_t bytes[NR_TASKLETS];
MUTEX_INIT(first);
MUTEX_INIT(second);
BARRIER_INIT(everyone, NR_TASKLETS);
SEMAPHORE_INIT(posted, 0);

__asm__(".set pim_flag_ready, 0\n.set pim_racy_hits, 0\n.set pim_unwritten_decide_anyway, 0");

/* ---- Races ---- */

static void count_under_mutex(uint32_t bug)
{
    if (!bug)
        mutex_lock(first);
    counter++;
    if (!bug)
        mutex_unlock(first);
}

static void count_under_two_mutexes(uint32_t bug)
{
    mutex_id_t chosen = bug && me() == 3 ? second : first;
    mutex_lock(chosen);
    counter++;
    mutex_unlock(chosen);
}

static void publish_at_barrier(uint32_t bug)
{
    if (me() == 0)
        message = 1;
    if (!bug)
        barrier_wait(&everyone);
    results[me()] = message;
}

static void reuse_after_barrier(uint32_t bug)
{
    barrier_wait(&everyone);
    results[me()] = message;
    if (!bug)
        barrier_wait(&everyone);
    if (me() == NR_TASKLETS - 1)
        message = 2;
}

/* In these two, the bug is to write after the signal. */
static void publish_by_semaphore(uint32_t bug)
{
    if (me() == 0) {
        message = 1;
        sem_give(&posted);
        if (bug)
            message = 2;
    } else if (me() == 1) {
        sem_take(&posted);
        results[1] = message;
    }
}

static void publish_by_handshake(uint32_t bug)
{
    if (me() == 0) {
        message = 1;
        handshake_notify();
        if (bug)
            message = 2;
    } else if (me() == 1) {
        handshake_wait_for(0);
        results[1] = message;
    }
}

static void publish_by_flag(uint32_t bug)
{
    volatile uint32_t *flag = bug ? &unmarked : &ready;
    if (me() == 0) {
        message = 1;
        *flag = 1;
    }
    while (!*flag)
        continue;
    results[me()] = message;
}

static void count_roughly(uint32_t bug)
{
    ++*(bug ? &unmarked : &hits);
}

static void store_bytes(uint32_t bug)
{
    bytes[me() >> bug] = 1;
}

static void store_to_mram_word(uint32_t bug)
{
    table[me() * (2 - bug)] = 1;
}

static void dma_to_shared_buffer(uint32_t bug)
{
    mram_read(table, &large[bug ? 0 : 2 * me()], 8);
}

static void dma_to_shared_mram(uint32_t bug)
{
    mram_write(large, &table[2 * me()], 8 + 8 * bug);
}

/* ---- Overruns. From here on, only tasklet 0 acts unless it says otherwise. ---- */

static __noinline void store_at(volatile uint32_t *words, uint32_t position)
{
    words[position] = 1;
}

static void load_past_global(uint32_t bug)
{
    results[0] = small[15 + bug];
}

static void store_before_global(uint32_t bug)
{
    store_at(large, -bug);
}

static void store_past_local(uint32_t bug)
{
    uint32_t scratch[10];
    store_at(scratch, 9 + bug);
}

static void store_past_block(uint32_t bug)
{
    uint32_t *block = mem_alloc(40);
    mem_alloc(40);
    store_at(block, 9 + bug);
}

static void store_past_mram_variable(uint32_t bug)
{
    table[31 + bug] = 1;
}

static void dma_past_global(uint32_t bug)
{
    mram_read(table, small, 64 << bug);
}

static void dma_past_local(uint32_t bug)
{
    __dma_aligned uint32_t cache[16];
    mram_read(table, cache, 64 + 8 * bug);
}

static void dma_past_block(uint32_t bug)
{
    mram_read(table, mem_alloc(64), 64 + 8 * bug);
}

static void dma_past_mram_variable(uint32_t bug)
{
    mram_write(large, table, 128 + 8 * bug);
}

static void memcpy_past_global(uint32_t bug)
{
    memcpy(small, large, 64 + bug);
}

static void use_after_reset(uint32_t bug)
{
    uint32_t *old = mem_alloc(16);
    mem_reset();
    uint32_t *new = mem_alloc(16);
    store_at(bug ? old : new, 0);
}

/* ---- Memory that was never written ---- */

static __noinline void decide(uint32_t value)
{
    if (value == 12345)
        results[0] = 1;
}

static __noinline void decide_anyway(uint32_t value)
{
    if (value == 54321)
        results[0] = 1;
}

static uint32_t from_mram(uint32_t fresh)
{
    __dma_aligned uint32_t words[2] = {0, 0};
    if (!fresh)
        mram_write(words, table, sizeof words);
    mram_read(table, words, sizeof words);
    return words[0];
}

static void branch_on_fresh_mram(uint32_t bug)
{
    decide(from_mram(bug));
}

static void branch_on_fresh_block(uint32_t bug)
{
    uint32_t *block = mem_alloc(8);
    store_at(block, bug);
    decide(block[0]);
}

static void branch_on_fresh_local(uint32_t bug)
{
    uint32_t pair[2];
    store_at(pair, bug);
    decide(pair[0]);
}

static void address_from_fresh_mram(uint32_t bug)
{
    results[0] = small[from_mram(bug) % 16];
}

static void length_from_fresh_mram(uint32_t bug)
{
    mram_read(table, small, 8 + (from_mram(bug) & 8));
}

/* The host sends this module one word, and another module two. */
static void branch_on_padding(uint32_t bug)
{
    decide((uint32_t)inbox[bug]);
}

static void branch_on_copy(uint32_t bug)
{
    mram_read(table, large, 64);
    large[0] = 1;
    memcpy(small, large, 64 - cue.b);
    mram_write(small, DPU_MRAM_HEAP_POINTER, 64);
    mram_read(DPU_MRAM_HEAP_POINTER, large + 32, 64);
    decide(large[32 + bug]);
}

static void branch_on_marked(uint32_t bug)
{
    (bug ? decide : decide_anyway)(from_mram(1));
}

/* ---- Locks, and faults that need no checker ---- */

static void unlock_unheld(uint32_t bug)
{
    if (!bug)
        mutex_lock(first);
    mutex_unlock(first);
}

static void memcpy_outside_wram(uint32_t bug)
{
    memcpy(bug ? (void *)0x30000 : small, large, 64 - cue.b);
    results[0] = 1; /* or the call would be a jump, and leave no frame */
}

/* All tasklets act in these two. */
static void unlock_anothers(uint32_t bug)
{
    if (me() == 0)
        mutex_lock(first);
    barrier_wait(&everyone);
    if (me() == bug)
        mutex_unlock(first);
}

static void lock_in_two_orders(uint32_t bug)
{
    mutex_id_t mine = me() ? second : first, other = me() ? first : second;
    if (me() < 2)
        mutex_lock(mine);
    barrier_wait(&everyone);
    if (me() < 2 && bug)
        mutex_lock(other);
    if (me() < 2)
        mutex_unlock(mine);
}

int main(void)
{
#define LIST_SCENE(name) name,
    static void (*const scenes[])(uint32_t) = {BUG_SCENES(LIST_SCENE)};
    if (me() == 0 || cue.name < SCENE_load_past_global || cue.name >= SCENE_unlock_anothers)
        scenes[cue.name](cue.a);
    return 0;
}
