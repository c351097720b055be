/* Every instruction, one at a time and with every check. interpreter.c has the fast ways. */
#include "sim/dpu/dpu.h"

#include <pim_fail.h>

void pim_dpu_bad_jump(pim_tasklet *tasklet, uint32_t position, uint32_t target)
{
    pim_fault(tasklet, dpu_address(position),
              "a jump, call or return to instruction 0x%x, past the program's %u: a bad function "
              "pointer, or an overwritten stack",
              target, tasklet->run->code->instruction_count);
}

static _Noreturn void refuse(pim_tasklet *tasklet, uint32_t position, const dpu_instruction *op)
{
    static const char *const causes[] = {
        NULL,
        "the WRAM heap is full",
        "division by zero",
        "assertion failed",
        "halt or abort was called, or a trap was reached",
        "one printf has more text than its buffer holds",
        "a profiled section was started twice",
        "a profiled section was stopped, but not started",
        "an unaligned access to MRAM has operands that differ modulo 8",
        "this chip has only one performance counter"};
    uint32_t address = PIM_GUEST_IRAM + position * DPU_INSTRUCTION_BYTES;
    if (op->operation == DPU_INVALID)
        pim_fault(tasklet, dpu_address(position), "illegal instruction at address 0x%x", address);
    if (op->operation != DPU_FAULT)
        pim_fault(tasklet, dpu_address(position),
                  "the instruction `%s` at address 0x%x has no published meaning",
                  op->operation == DPU_HASH   ? "hash"
                  : op->operation == DPU_SATS ? "sats"
                                              : "clr_run",
                  address);
    bool known = op->immediate > 0 && op->immediate < COUNT_OF(causes);
    pim_fault(tasklet, dpu_address(position), "%s (`fault %d` at address 0x%x)",
              known ? causes[op->immediate] : "the program stopped itself", (int32_t)op->immediate,
              address);
}

/* Stacks grow upward. A program may keep anything in r22, so it counts as a stack pointer only
 * while it points into the tasklet's stack. */
static void check_stack(pim_tasklet *tasklet, uint32_t position, uint32_t pointer, uint32_t reached)
{
    const pim_context *context = &tasklet->context;
    uint32_t needed_bytes = reached - context->stack_low;
    if (context->stack_bytes > 0 && pointer - context->stack_low <= context->stack_bytes &&
        (int32_t)(reached - pointer) > 0 && needed_bytes > context->stack_bytes)
        pim_lapse_or_fault(tasklet, LAPSE_STACK, dpu_address(position),
                           "stack overflow at address 0x%x: %u bytes are needed, and "
                           "STACK_SIZE_DEFAULT is %u",
                           reached, needed_bytes, context->stack_bytes);
}

static _Noreturn void pass_bound(pim_tasklet *tasklet, uint32_t position, uint32_t pointer)
{
    pim_fault(tasklet, dpu_address(position),
              "a stack register passes its bound: it holds the address 0x%x and the bound 0x%x",
              pointer & 0xffff, pointer >> 16);
}

static uint8_t *locate(pim_tasklet *tasklet, uint32_t position, const dpu_instruction *op)
{
    const pim_run *run = tasklet->run;
    uint32_t base = tasklet->context.r[op->ra], bytes = 1u << op->detail;
    uint32_t address = (op->bounded ? base & 0xffff : base) + op->immediate;
    const char *verb = op->operation >= DPU_STORE ? "store" : "load";
    if (op->bounded && (int32_t)(address + (bytes > 1 ? bytes : 0) - (base >> 16)) >= 0)
        pass_bound(tasklet, position, base);
    if (op->ra == DPU_STACK_POINTER && op->operation >= DPU_STORE)
        check_stack(tasklet, position, base, address + bytes);
    if (address % bytes != 0)
        pim_fault(tasklet, dpu_address(position),
                  "%s of %u bytes at address 0x%x, which is not a multiple of %u", verb, bytes,
                  address, bytes);
    if (address > run->chip->wram_bytes - bytes)
        pim_fault(tasklet, dpu_address(position),
                  "%s of %u bytes at address 0x%x, outside the %u bytes of WRAM", verb, bytes,
                  address, run->chip->wram_bytes);
    if (address < run->module->program->dpu->null_bytes)
        pim_lapse_or_fault(tasklet, LAPSE_NULL_POINTER, dpu_address(position),
                           "%s at address 0x%x, through a null pointer", verb, address);
    return run->wram + address;
}

/* Returns whether it jumps. */
static bool compute(pim_tasklet *tasklet, uint32_t position, const dpu_instruction *op)
{
    uint32_t *r = tasklet->context.r, a = r[op->ra], b = r[op->rb] + op->immediate;
    bool on_pairs = op->operation >= DPU_MUL_STEP;
    dpu_outcome outcome = on_pairs ? dpu_compute_pair(op->operation, op, r, tasklet->flags)
                                   : dpu_compute(op->operation, a, b, op->detail, tasklet->flags);
    bool holds = dpu_holds(op->condition, op, &outcome);
    if (op->bounded && (outcome.result ^ a) >> 16)
        pass_bound(tasklet, position, a);
    if (op->operation == DPU_ADD && op->ra == DPU_STACK_POINTER && op->rc == DPU_STACK_POINTER)
        check_stack(tasklet, position, a, outcome.result);
    if (!on_pairs)
        dpu_deliver(r, op->destination, op->rc, op->sets ? holds : outcome.result);
    tasklet->flags = outcome.after;
    return holds && !op->sets;
}

static uint32_t call(pim_tasklet *tasklet, uint32_t position, const dpu_instruction *op)
{
    pim_context *context = &tasklet->context;
    uint32_t target = context->r[op->ra] + context->r[op->rb] + op->immediate;
    if (target >= tasklet->run->code->instruction_count)
        pim_dpu_bad_jump(tasklet, position, target);
    dpu_deliver(context->r, op->destination, op->rc, position + 1);
    dpu_note_call(context, op, position, target);
    return target;
}

/* A spinning acquire gives its result to the register that always holds 1. */
static uint32_t request_of(pim_tasklet *tasklet, uint32_t position, const dpu_instruction *op)
{
    pim_context *context = &tasklet->context;
    if (op->operation == DPU_LDMA || op->operation == DPU_SDMA)
        return dpu_request_dma(tasklet, op);
    uint32_t number = context->r[op->ra] + op->immediate;
    context->operands[0] = (number ^ number >> 8) & 0xff;
    if (op->operation == DPU_ACQUIRE || op->operation == DPU_RELEASE)
        context->operands[0] += PIM_GUEST_LOCKS;
    if (op->operation != DPU_ACQUIRE || op->condition != DPU_NZ || op->target != position)
        return STEP_DPU;
    tasklet->flags.last_result = 0;
    return PIM_REQUEST_LOCK | DPU_ONE << 8;
}

uint32_t pim_dpu_execute(pim_tasklet *tasklet, uint32_t position)
{
    const dpu_instruction *op = &tasklet->run->module->dpu_code[position];
    if (op->operation == DPU_INVALID || op->operation == DPU_CLR_RUN ||
        (op->operation >= DPU_FAULT && op->operation <= DPU_SATS))
        refuse(tasklet, position, op);
    if (op->operation >= DPU_LDMA) {
        tasklet->context.request = request_of(tasklet, position, op);
        return (position + 1) | DPU_REQUESTS;
    }
    if (op->operation == DPU_CALL)
        return call(tasklet, position, op);
    if (op->operation >= DPU_LOAD && op->operation != DPU_NOP)
        dpu_access(op, tasklet->context.r, locate(tasklet, position, op), op->operation, op->detail,
                   false);
    if (op->operation >= DPU_LOAD || !compute(tasklet, position, op))
        return position + 1;
    if (op->target >= tasklet->run->code->instruction_count)
        pim_dpu_bad_jump(tasklet, position, op->target);
    return op->target;
}
