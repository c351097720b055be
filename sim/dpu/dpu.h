/* Running an executable from UPMEM's compiler on a simulated module. */
#ifndef SIM_DPU_DPU_H
#define SIM_DPU_DPU_H

#include "sim/core/module.h"
#include "sim/dpu/program.h"

static inline uint32_t dpu_address(uint32_t position)
{
    return PIM_GUEST_IRAM + 4 * position;
}

/* A call that keeps no return address is a return if it goes to where the last call came from. */
static inline bool dpu_returns(const pim_context *context, uint32_t target)
{
    return context->depth > 0 &&
           context->callers[(context->depth - 1) % PIM_MOST_CALLERS] + 1 == target;
}

static inline void dpu_note_call(pim_context *context, const dpu_instruction *op, uint32_t position,
                                 uint32_t target)
{
    if (op->destination != DPU_TO_NOTHING)
        context->callers[context->depth++ % PIM_MOST_CALLERS] = position;
    else
        context->depth -= dpu_returns(context, target);
}

/* Leaves the operands in the context, and returns the request. The top byte of ra adds to the
 * length. For an access through an MRAM pointer, the compiler counts on the DMA to drop the low
 * bits of the address, so that is no mistake. */
static inline uint32_t dpu_request_dma(pim_tasklet *tasklet, const dpu_instruction *op)
{
    pim_context *context = &tasklet->context;
    uint32_t a = context->r[op->ra], wram = a & 0xffffff, mram = context->r[op->rb];
    context->operands[0] = PIM_GUEST_WRAM + wram;
    context->operands[1] = wram == tasklet->word_buffer ? mram & ~7u : mram;
    context->operands[2] = (((a >> 24) + op->detail) % 256 + 1) * 8;
    return op->operation == DPU_LDMA ? PIM_REQUEST_READ : PIM_REQUEST_WRITE;
}

/* ---- interpreter.c ---- */

/* Makes a loaded program ready to run. */
void pim_dpu_prepare(pim_dpu_program *program);

/* Marks the instructions that have a faster way than pim_dpu_execute. */
void pim_dpu_find_shortcuts(dpu_instruction *code, uint32_t count);

/* ---- execute.c ---- */

/* Runs any one instruction. Returns the position of the next, or with DPU_REQUESTS set if the
 * tasklet must first take the step that is now in its context. */
uint32_t pim_dpu_execute(pim_tasklet *tasklet, uint32_t position);

#define DPU_REQUESTS 0x80000000u

_Noreturn void pim_dpu_bad_jump(pim_tasklet *tasklet, uint32_t position, uint32_t target);

/* ---- observe.c ---- */

/* The interpreter of checked and profiled runs. It returns what a pim_code would. */
uint32_t pim_dpu_run_observed(pim_tasklet *tasklet, uint32_t position);

/* ---- threads.c ---- */

/* Gives a tasklet its fixed registers and its stack's bounds. */
void pim_dpu_set_up(pim_tasklet *tasklet);

/* Takes STEP_DPU: the instruction before the tasklet's address. */
void pim_dpu_serve(pim_run *run, pim_tasklet *tasklet);

/* Whether the tasklets that have not finished have only stopped, as assembly may leave them. */
bool pim_dpu_ends_asleep(const pim_run *run);

/* ---- log.c ---- */

/* Formats what the run has printed into the module's log. Returns false if there is no memory. */
bool pim_dpu_read_log(pim_module *module);

#endif
