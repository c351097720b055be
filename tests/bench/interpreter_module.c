/* The kernels of interpreter.c's benchmark, which has the same two in a DPU's assembly. */
#include <defs.h>
#include <mram.h>

__host struct {
    uint32_t computing_rounds, chasing_rounds;
} cue;
__host uint32_t results[NR_TASKLETS];

static uint32_t counts[NR_TASKLETS][64];
static __dma_aligned uint32_t nodes[NR_TASKLETS][16];

/* A histogram of random numbers. */
static uint32_t compute(uint32_t x, uint32_t rounds)
{
    uint32_t *mine = counts[me()];
    do {
        x ^= x << 13;
        x ^= x >> 17;
        x ^= x << 5;
        mine[x >> 26] += x;
    } while (--rounds);
    return mine[0];
}

/* Follows a chain of nodes through MRAM. */
static uint32_t chase(uint32_t at, uint32_t rounds)
{
    uint32_t *node = nodes[me()];
    do {
        mram_read((__mram_ptr uint8_t *)DPU_MRAM_HEAP_POINTER + at, node, sizeof *nodes);
        at = node[0];
    } while (--rounds);
    return at;
}

int main(void)
{
    results[me()] = cue.computing_rounds ? compute(me() + 1, cue.computing_rounds)
                                         : chase(me() * 64, cue.chasing_rounds);
    return 0;
}
