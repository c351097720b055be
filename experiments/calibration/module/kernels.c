/* Plain loops that do what the published microbenchmarks describe. */
#include <defs.h>
#include <mram.h>

#include "kernels.h"

__host kernel_order order;

__host uint8_t blocks[NR_TASKLETS][KERNEL_BLOCK_BYTES];
static __dma_aligned uint8_t dma_buffer[2048];

/* Adds a scalar to KERNEL_ELEMENTS in WRAM, a block at a time. The host has filled the blocks,
 * since floating point is quicker on 0. */
#define DEFINE_ADD(name, type)                                                                     \
    typedef type name##_element;                                                                   \
    static __noinline void name##_block(name##_element *block, name##_element scalar)              \
    {                                                                                              \
        for (uint32_t i = 0; i < KERNEL_BLOCK_BYTES / sizeof *block; i++)                          \
            block[i] += scalar;                                                                    \
    }                                                                                              \
    static void name(void)                                                                         \
    {                                                                                              \
        uint32_t count = KERNEL_ELEMENTS / (KERNEL_BLOCK_BYTES / sizeof(name##_element));          \
        name##_element scalar = (name##_element)order.scalar;                                      \
        for (uint32_t block = me(); block < count; block += order.tasklets)                        \
            name##_block((name##_element *)blocks[me()], scalar);                                  \
    }

DEFINE_ADD(add_int32, uint32_t)
DEFINE_ADD(add_int64, uint64_t)
DEFINE_ADD(add_float, float)
DEFINE_ADD(add_double, double)

/* Moves KERNEL_MOVED_BYTES in order. What the buffer holds does not matter, so all share one. */
static inline __attribute__((always_inline)) void move(kernel kind, uint32_t bytes)
{
    __mram_ptr uint8_t *from = DPU_MRAM_HEAP_POINTER, *to = from + KERNEL_MOVED_BYTES;
    uint32_t stride = bytes * order.tasklets;
    for (uint32_t offset = me() * bytes; offset < KERNEL_MOVED_BYTES; offset += stride) {
        if (kind != KERNEL_WRITE)
            mram_read(from + offset, dma_buffer, bytes);
        if (kind != KERNEL_READ)
            mram_write(dma_buffer, to + offset, bytes);
    }
}

#define MOVE_IF(bytes)                                                                             \
    if (order.dma_bytes == (bytes))                                                                \
    move(kind, bytes)

/* Each length is a constant of its own loop. */
static inline __attribute__((always_inline)) void move_by_length(kernel kind)
{
    MOVE_IF(8);
    MOVE_IF(16);
    MOVE_IF(32);
    MOVE_IF(64);
    MOVE_IF(128);
    MOVE_IF(256);
    MOVE_IF(512);
    MOVE_IF(1024);
    MOVE_IF(2048);
}

int main(void)
{
    static void (*const additions[])(void) = {add_int32, add_int64, add_float, add_double};
    if (me() >= order.tasklets)
        return 0;
    if (order.kernel == KERNEL_READ)
        move_by_length(KERNEL_READ);
    else if (order.kernel == KERNEL_WRITE)
        move_by_length(KERNEL_WRITE);
    else if (order.kernel == KERNEL_COPY)
        move_by_length(KERNEL_COPY);
    else
        additions[order.kernel]();
    return 0;
}
