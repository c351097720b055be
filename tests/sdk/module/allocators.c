/* Tasklets take, fill, check and free blocks at random. */
#include <alloc.h>
#include <barrier.h>
#include <defs.h>
#include <errno.h>
#include <string.h>

enum { HEAP_BYTES = 4096, SLOTS = 6, STEPS = 300, POOL_BLOCKS = 10 };

__host uint32_t operands[2];
__host uint32_t wrong_line, checks;

#define EXPECT(condition)                                                                          \
    ((condition) ? (void)(checks += me() == 0) : (void)(wrong_line = __LINE__))

BARRIER_INIT(all, NR_TASKLETS)
static fsb_allocator_t pool;

typedef struct slot {
    uint8_t *block;
    uint32_t bytes;
} slot;

static void expect_filled(slot s, uint32_t mark)
{
    uint32_t same = 0;
    while (same < s.bytes && s.block[same] == mark)
        same++;
    EXPECT(same == s.bytes && (uintptr_t)s.block % 8 == 0);
}

static void change(slot *s, uint32_t mark, uint32_t bytes)
{
    expect_filled(*s, mark);
    if (bytes % 3 == 0 && s->block) {
        buddy_free(s->block);
        *s = (slot){0};
        return;
    }
    uint8_t *moved = buddy_realloc(s->block, bytes);
    EXPECT(moved || errno == ENOMEM);
    if (moved) {
        expect_filled((slot){moved, bytes < s->bytes ? bytes : s->bytes}, mark);
        *s = (slot){memset(moved, (int)mark, bytes), bytes};
    }
}

static void churn(uint32_t random)
{
    slot slots[SLOTS] = {0};
    for (int step = 0; step < STEPS; step++) {
        random = random * 1664525 + 1013904223;
        uint32_t i = (random >> 8) % SLOTS;
        change(&slots[i], me() * SLOTS + i, 1 + (random >> 23));
        uint8_t *block = fsb_get(pool);
        expect_filled((slot){memset(block, (int)me(), 20), 20}, me());
        fsb_free(pool, block);
    }
    for (int i = 0; i < SLOTS; i++)
        if (slots[i].block)
            buddy_free(slots[i].block);
}

static void check_limits(void)
{
    uint8_t *whole = buddy_alloc(HEAP_BYTES);
    EXPECT(whole && !buddy_alloc(1) && errno == ENOMEM);
    buddy_free(whole + 16);
    EXPECT(errno == EINVAL && !buddy_alloc(1));
    buddy_reset();
    EXPECT(!buddy_alloc(HEAP_BYTES + 1) && !buddy_alloc(0) && errno == EINVAL);
    uint32_t count = 0;
    while (buddy_alloc(1))
        count++;
    EXPECT(count == HEAP_BYTES / 16);
    for (count = 0; fsb_get(pool);)
        count++;
    EXPECT(count == POOL_BLOCKS && !fsb_get(fsb_alloc(8, 0)));
}

int main(void)
{
    if (me() == 0) {
        buddy_init(HEAP_BYTES);
        pool = fsb_alloc(20, POOL_BLOCKS);
    }
    barrier_wait(&all);
    churn(operands[0] + me());
    barrier_wait(&all);
    if (me() == 0)
        check_limits();
    return 0;
}
