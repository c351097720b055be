/* The kernel of the engine's benchmark, built both for a module and natively. Whoever includes it
 * defines kernel_memory, kernel_read and kernel_write first.
 *
 * A module's memory is its queries, their answers, and a search tree whose root comes first.
 */
#ifndef TESTS_BENCH_ENGINE_KERNEL_H
#define TESTS_BENCH_ENGINE_KERNEL_H

#include <stdint.h>

enum { FANOUT = 16, LEVELS = 4, QUERIES = 492, TASKLETS = 12 };

typedef struct node {
    uint64_t keys[FANOUT];
    uint32_t children[FANOUT]; /* offsets; in a leaf, values */
} node;

enum { ANSWERS_AT = 8 * QUERIES, TREE_AT = 16 * QUERIES, SHARE = QUERIES / TASKLETS };

static inline uint32_t search(kernel_memory memory, uint64_t key)
{
    uint32_t next = TREE_AT;
    for (int level = 0; level < LEVELS; level++) {
        node n;
        kernel_read(memory, next, &n, sizeof n);
        uint32_t low = 0;
        for (uint32_t step = FANOUT / 2; step > 0; step /= 2)
            if (n.keys[low + step] <= key)
                low += step;
        next = n.children[low];
    }
    return next;
}

static inline void answer_share(kernel_memory memory, uint32_t tasklet)
{
    uint64_t words[SHARE];
    uint32_t offset = tasklet * (uint32_t)sizeof words;
    kernel_read(memory, offset, words, sizeof words);
    for (int i = 0; i < SHARE; i++)
        words[i] = search(memory, words[i]);
    kernel_write(memory, ANSWERS_AT + offset, words, sizeof words);
}

#endif
