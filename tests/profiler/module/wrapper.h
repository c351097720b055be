/* A wrapper in a header, whose DMAs a ranking of lines gives to its caller. */
#ifndef TESTS_PROFILER_MODULE_WRAPPER_H
#define TESTS_PROFILER_MODULE_WRAPPER_H

#include <mram.h>

static inline void read_heap(void *to, unsigned bytes)
{
    mram_read(DPU_MRAM_HEAP_POINTER, to, bytes);
}

#endif
