/* Runs statement number cue.name, or else copies MRAM or recurses. */
#include <attributes.h>
#include <defs.h>
#include <mram.h>
#include <string.h>

#include "costs.h"

typedef struct operands {
    uint64_t wide, other, block[4];
    uint32_t word, shift;
    int16_t half, small_half;
    uint8_t byte;
    int8_t signed_byte;
    float real;
    double precise;
} operands;

__host scene cue;
__host uint64_t results[SCENE_RESULTS];
__dma_aligned uint32_t words[256];
__mram_noinit uint64_t source[1024], target[1024];

#define STATEMENT(name, least, most, ...)                                                          \
    static void name(volatile operands *v, uint32_t *p)                                            \
    {                                                                                              \
        (void)v, (void)p;                                                                          \
        __VA_ARGS__;                                                                               \
    }
#include "statements.h"
#undef STATEMENT

/* On a DPU this saves the return address with the stack pointer, and one pair of registers. */
static __noinline void keep_a_value(uint32_t depth)
{
    results[depth] = (uint64_t)check_stack();
    if (depth > 0)
        keep_a_value(depth - 1);
    *(volatile uint32_t *)&results[8] = depth;
}

/* And this only the first. */
static __noinline void keep_nothing(void)
{
    uint32_t left = (uint32_t)check_stack(), depth = cue.a--;
    results[depth] = left;
    if (depth > 0)
        keep_nothing();
    __asm__ volatile("");
}

static __noinline void read_blocks(uint32_t count, uint32_t bytes)
{
#pragma nounroll
    for (const __mram_ptr uint64_t *at = source; at != source + count; at++)
        mram_read(at, results, bytes);
}

static void add_words(uint32_t *sums, const uint32_t *terms, uint32_t count)
{
#pragma nounroll
    for (uint32_t i = 0; i < count; i++)
        sums[i] += terms[i];
}

/* A tasklet's share of blocks, of which the last may be short. The optimiser makes the inner loop
 * count up to zero. */
static __noinline void add_blocks(uint32_t *sums, uint32_t *terms, uint32_t total_bytes)
{
    for (uint32_t at = me() * 512; at < total_bytes; at += 8 * 512) {
        uint32_t bytes = at + 512 >= total_bytes ? total_bytes - at : 512;
        mram_read((__mram_ptr char *)source + at, terms, bytes);
        add_words(sums, terms, bytes / 4);
        mram_write(sums, (__mram_ptr char *)target + at, bytes);
    }
}

static __noinline void count_up_to_zero(volatile uint32_t *word, uint32_t counter)
{
#pragma nounroll
    do
        *word = counter;
    while (++counter != 0);
}

int main(void)
{
    static void (*const statements[])(volatile operands *, uint32_t *) = {
#define STATEMENT(name, ...) name,
#include "statements.h"
#undef STATEMENT
    };
    static operands given = {1, 2, {0}, 100000, 40, -20000, 200, 200, -100, 37.5f, 0};
    if (cue.name == COPY_MRAM)
        memcpy(target, source, cue.a);
    else if (cue.name == COPY_TO_WRAM)
        memcpy(results, source, cue.a);
    else if (cue.name == READ_BLOCKS)
        read_blocks(cue.a, cue.b);
    else if (cue.name == ADD_BLOCKS)
        add_blocks(words + cue.c, words + cue.b * 8, cue.a * 4);
    else if (cue.name == COUNT_UP_TO_ZERO)
        count_up_to_zero(words, -cue.a);
    else if (cue.name == KEEP_A_VALUE)
        keep_a_value(cue.a);
    else if (cue.name == KEEP_NOTHING)
        keep_nothing();
    else
        statements[cue.name](&given, (uint32_t *)results);
    return 0;
}
