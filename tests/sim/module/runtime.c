/* Uses each part of the device API, for test_runtime.c. */
#include <alloc.h>
#include <assert.h>
#include <barrier.h>
#include <defs.h>
#include <handshake.h>
#include <inttypes.h>
#include <mram_unaligned.h>
#include <mutex_pool.h>
#include <sem.h>
#include <seqread.h>
#include <stdio.h>
#include <string.h>
#include <vmutex.h>

#include "scene.h"

__host scene cue;
__host volatile uint64_t results[SCENE_RESULTS];

STDOUT_BUFFER_INIT(4096);
MUTEX_INIT(mutex);
MUTEX_POOL_INIT(pool, 4)
VMUTEX_INIT(virtual_mutexes, 64, 2)
BARRIER_INIT(everyone, NR_TASKLETS);
SEMAPHORE_INIT(filled, 0);
SEMAPHORE_INIT(empty, 1);

typedef struct record {
    uint64_t key;
    uint32_t value;
    uint8_t tag;
} record;

__mram record records[3] = {{10, 20, 30}, {11, 21, 31}};
__mram_noinit uint8_t bytes[4096];

/* Loses updates unless a lock is held: other tasklets run during the DMA. */
static void increment_slowly(uint32_t position)
{
    uint64_t before = results[position], unused;
    mram_read(bytes, &unused, sizeof unused);
    results[position] = before + 1;
}

static void add_under_locks(void)
{
    for (uint32_t i = 0; i < cue.a; i++) {
        increment_slowly(3);
        mutex_lock(mutex);
        increment_slowly(0);
        mutex_unlock(mutex);
        mutex_pool_lock(&pool, (uint16_t)(1 + 4 * me()));
        increment_slowly(1);
        mutex_pool_unlock(&pool, 1);
        vmutex_lock(&virtual_mutexes, 37);
        increment_slowly(2);
        vmutex_unlock(&virtual_mutexes, 37);
    }
}

static void try_lock(void)
{
    results[me()] = mutex_trylock(mutex);
}

static void pass_barriers(void)
{
    for (uint32_t round = 1; round <= cue.a; round++) {
        for (uint32_t i = 0; i < (me() + round) % 4; i++)
            increment_slowly(SCENE_RESULTS - 1);
        results[me()] = round;
        barrier_wait(&everyone);
        for (uint32_t other = 0; other < NR_TASKLETS; other++)
            assert(results[other] == round);
        barrier_wait(&everyone);
    }
}

/* Through a buffer of one item, from the even tasklets to the odd ones. */
static void produce_and_consume(void)
{
    for (uint32_t item = 1; item <= cue.a; item++) {
        sem_take(me() % 2 ? &filled : &empty);
        if (me() % 2)
            results[0] += results[1];
        results[1] = me() % 2 ? 0 : item;
        sem_give(me() % 2 ? &empty : &filled);
    }
}

static void shake_hands(void)
{
    if (me() > 0)
        assert(handshake_wait_for(me() - 1) == 0);
    results[me()] = (me() > 0 ? results[me() - 1] : 0) + me();
    if (me() < NR_TASKLETS - 1)
        handshake_notify();
}

static void poll_flag(void)
{
    while (results[0] != NR_TASKLETS - 1 - me())
        continue;
    results[0]++;
}

static void race(void)
{
    results[0] = results[0] << 4 | me();
}

static void read_in_order(void)
{
    seqreader_t reader;
    __mram_ptr uint8_t *place = bytes + me();
    const uint8_t *item = seqread_init(seqread_alloc(), place, &reader);
    for (; place + 3 <= bytes + 3000; place += 3) {
        assert(seqread_tell((void *)item, &reader) == place);
        results[me()] += (uint32_t)(item[0] + item[1] + item[2]);
        item = seqread_get((void *)item, 3, &reader);
    }
    assert(*(uint8_t *)seqread_seek(bytes + 1234, &reader) == bytes[1234]);
}

/* Each tasklet fills its own run of cue.a bytes with its number. */
static void write_unaligned(void)
{
    __dma_aligned uint8_t own[128], back[144];
    memset(own, (int)me(), sizeof own);
    mram_write_unaligned(own + me() * cue.a % 8, bytes + me() * cue.a, cue.a);
    assert(memcmp(mram_read_unaligned(bytes + me() * cue.a, back, cue.a), own, cue.a) == 0);
}

static void add_to_int(int *value, int amount)
{
    *value += amount;
}

static void update_atomically(void)
{
    mram_update_int_atomic(bytes + 4, add_to_int, (int)me());
    mram_write_byte_atomic(bytes + 8 + me(), (uint8_t)me());
}

static void use_mram_variables(void)
{
    if (me() > 0)
        return;
    record copy = records[cue.a];
    copy.tag++;
    records[2] = copy;
    memcpy(bytes + 1, "text", 5);
    results[0] = records[2].key + records[2].value + records[2].tag + bytes[3];
}

static void use_heap(void)
{
    if (cue.a && me() == 0)
        mem_reset();
    barrier_wait(&everyone);
    results[me()] = (uintptr_t)mem_alloc(20);
    assert(check_stack() > 0 && check_stack() <= 1024);
}

static void print(void)
{
    if (me() > 0)
        return;
    printf("%d %5u|%-5x|%05d %c %s %.2s %%\n", -1, 2u, 255u, 42, 'c', "text", "text");
    printf("%lu %ld %" PRIx64 " %lld %hhu %zu\n", UINT64_MAX, -7L, (uint64_t)1 << 40, -8LL, 257,
           sizeof(int));
    printf("%.3f %g %*d\n", 1.0 / 3, 2.5f, 4, 7);
    puts("line");
    putchar('!');
}

static void print_much(void)
{
    for (int i = 0; i < 100; i++)
        printf("0123456789");
}

int main(void)
{
    static void (*const scenes[])(void) = {
        [ADD_UNDER_LOCKS] = add_under_locks,
        [TRY_LOCK] = try_lock,
        [PASS_BARRIERS] = pass_barriers,
        [PRODUCE_AND_CONSUME] = produce_and_consume,
        [SHAKE_HANDS] = shake_hands,
        [POLL_FLAG] = poll_flag,
        [RACE] = race,
        [READ_IN_ORDER] = read_in_order,
        [WRITE_UNALIGNED] = write_unaligned,
        [UPDATE_ATOMICALLY] = update_atomically,
        [USE_MRAM_VARIABLES] = use_mram_variables,
        [USE_HEAP] = use_heap,
        [PRINT] = print,
        [PRINT_MUCH] = print_much,
    };
    scenes[cue.name]();
    return 0;
}
