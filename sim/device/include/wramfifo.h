/* Queues that the host serves during a launch. The host cannot reach a running DPU here, so these
 * can be declared, but using one is an error. */
#ifndef PIM_WRAMFIFO_H
#define PIM_WRAMFIFO_H

#include <barrier.h>
#include <mutex.h>
#include <pim_lacking.h>
#include <stdbool.h>

#define WRAM_FIFO_SIZE(pointer_bits) (1 << (pointer_bits))
#define MASK_WRAM_FIFO_PTR(pointer_bits, pointer) ((pointer) & ((1u << (pointer_bits)) - 1))

struct dpu_input_fifo_t {
    uint8_t lacking_in_pimcc;
};

struct dpu_output_fifo_t {
    uint8_t lacking_in_pimcc;
};

#define INPUT_FIFO_INIT(name, pointer_bits, item_bytes) struct dpu_input_fifo_t name;
#define OUTPUT_FIFO_INIT(name, pointer_bits, item_bytes) struct dpu_output_fifo_t name;

#define __PIM_NO_FIFO(name) __PIM_LACKS(#name, "pass the items in a __host array, between launches")
#define is_input_fifo_empty(...) __PIM_NO_FIFO(is_input_fifo_empty)
#define input_fifo_peek(...) ((uint8_t *)__PIM_NO_FIFO(input_fifo_peek))
#define input_fifo_pop(...) __PIM_NO_FIFO(input_fifo_pop)
#define is_output_fifo_full(...) __PIM_NO_FIFO(is_output_fifo_full)
#define output_fifo_push(...) __PIM_NO_FIFO(output_fifo_push)
#define process_inputs_all_tasklets(...) __PIM_NO_FIFO(process_inputs_all_tasklets)
#define process_inputs_each_tasklet(...) __PIM_NO_FIFO(process_inputs_each_tasklet)

#endif
