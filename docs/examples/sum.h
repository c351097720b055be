/* The host's side of sum.pim.c: one round. The host program and the test both call it. */
#ifndef SUM_H
#define SUM_H

#include <pim.h>

#define SUM_MODULES 64

#define CHECK(call)                                                                                \
    do {                                                                                           \
        pim_error error = (call);                                                                  \
        if (error != PIM_OK)                                                                       \
            return error;                                                                          \
    } while (0)

/* The machine has SUM_MODULES modules, and the program loaded. */
static pim_error sum_on_modules(pim_machine *machine, const uint64_t *words, size_t count,
                                uint64_t *sum)
{
    pim_symbol heap, count_place, total_place;
    CHECK(PIM_Symbol(machine, PIM_MRAM_HEAP, &heap));
    CHECK(PIM_Symbol(machine, "count", &count_place));
    CHECK(PIM_Symbol(machine, "total", &total_place));

    /* A transfer takes a buffer and a length for each module. */
    uint64_t counts[SUM_MODULES], totals[SUM_MODULES];
    const void *share_of[SUM_MODULES], *count_of[SUM_MODULES];
    void *total_of[SUM_MODULES];
    size_t share_bytes[SUM_MODULES], word_bytes[SUM_MODULES];
    for (size_t i = 0; i < SUM_MODULES; i++) {
        size_t first = count * i / SUM_MODULES;
        counts[i] = count * (i + 1) / SUM_MODULES - first;
        share_of[i] = words + first;
        share_bytes[i] = counts[i] * sizeof *words;
        count_of[i] = &counts[i];
        total_of[i] = &totals[i];
        word_bytes[i] = sizeof(uint64_t);
    }

    *sum = 0; /* a launch does not reset a module's variables */
    CHECK(PIM_Broadcast(machine, sum, sizeof *sum, total_place.address));
    CHECK(PIM_Scatter(machine, count_of, word_bytes, count_place.address));
    CHECK(PIM_Scatter(machine, share_of, share_bytes, heap.address));
    CHECK(PIM_Launch(machine));
    CHECK(
        PIM_Gather(machine, total_of, word_bytes, total_place.address)); /* waits for the launch */
    for (size_t i = 0; i < SUM_MODULES; i++)
        *sum += totals[i];
    return PIM_OK;
}

#endif
