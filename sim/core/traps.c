/* What translated code cannot do by itself: unusual accesses, and the helpers of the runtime. */
#include <string.h>

#include "sim/check/check.h"

#define ALLOC_INSTRUCTIONS 14
#define SMALL_HELPER_INSTRUCTIONS 4

typedef struct memory_access {
    uint32_t instruction_address, address, bytes, detail;
    bool stores;
} memory_access;

/* A store of under 8 bytes reads the word first. */
static uint32_t dmas_of(memory_access a)
{
    if (a.detail & PIM_PAIR_SECOND)
        return 0;
    return a.stores && !(a.detail & PIM_PAIR_FIRST) ? 2 : 1;
}

static void access_mram(pim_tasklet *tasklet, memory_access a, uint32_t value)
{
    pim_mram *mram = &tasklet->run->module->mram;
    uint32_t offset = a.address - PIM_GUEST_MRAM;
    pim_run_note_mram(tasklet->run, offset, a.bytes, a.stores);
    if (!a.stores)
        pim_mram_read(mram, offset, &tasklet->context.loaded, a.bytes);
    else if (!pim_mram_write(mram, offset, &value, a.bytes))
        pim_fault_host_memory(tasklet->run, "MRAM");
    tasklet->owed_dmas += dmas_of(a);
}

static void access_memory(pim_tasklet *tasklet, memory_access a, uint32_t value)
{
    const pim_chip *chip = tasklet->run->chip;
    const char *verb = a.stores ? "store" : "load";
    if (a.address % a.bytes != 0)
        pim_fault(tasklet, a.instruction_address,
                  "%s of %u bytes at address 0x%x, which is not a multiple of %u", verb, a.bytes,
                  a.address, a.bytes);
    if (a.address - PIM_GUEST_MRAM < chip->mram_bytes) {
        access_mram(tasklet, a, value);
        return;
    }
    if (a.address >= PIM_GUEST_WRAM || a.address >= chip->wram_bytes) {
        bool in_mram = a.address >= PIM_GUEST_MRAM && a.address < PIM_GUEST_IRAM;
        pim_fault(tasklet, a.instruction_address,
                  "%s of %u bytes at address 0x%x, outside the %u bytes of %s at 0x%x", verb,
                  a.bytes, a.address, in_mram ? chip->mram_bytes : chip->wram_bytes,
                  in_mram ? "MRAM" : "WRAM", in_mram ? PIM_GUEST_MRAM : PIM_GUEST_WRAM);
    }
    /* On a DPU, WRAM starts at 0. */
    pim_lapse_or_fault(tasklet, LAPSE_NULL_POINTER, a.instruction_address,
                       "%s at address 0x%x, through a null pointer: WRAM starts at 0x%x", verb,
                       a.address, PIM_GUEST_WRAM);
    if (a.stores)
        memcpy(tasklet->run->wram + a.address, &value, a.bytes);
    else
        memcpy(&tasklet->context.loaded, tasklet->run->wram + a.address, a.bytes);
}

static void leave_stack(pim_tasklet *tasklet, uint32_t instruction_address, uint32_t pointer)
{
    const pim_context *context = &tasklet->context;
    uint32_t needed_bytes = context->stack_low + context->stack_bytes - pointer;
#define OVERFLOW "stack overflow at address 0x%x: %u bytes are needed, and STACK_SIZE_DEFAULT is %u"
    if (pointer - PIM_GUEST_WRAM > tasklet->run->chip->wram_bytes)
        pim_fault(tasklet, instruction_address, OVERFLOW, pointer, needed_bytes,
                  context->stack_bytes);
    pim_lapse_or_fault(tasklet, LAPSE_STACK, instruction_address, OVERFLOW, pointer, needed_bytes,
                       context->stack_bytes);
#undef OVERFLOW
}

static uint32_t allocate(pim_tasklet *tasklet, uint32_t bytes)
{
    pim_module *module = tasklet->run->module;
    uint32_t wram_bytes = tasklet->run->chip->wram_bytes, offset = module->heap_offset;
    if (bytes > wram_bytes - offset)
        pim_fault(
            tasklet, pim_caller(tasklet),
            "the WRAM heap is full: mem_alloc(%u) at address 0x%x, with %u of its %u bytes left",
            bytes, PIM_GUEST_WRAM + offset, wram_bytes - offset,
            wram_bytes - tasklet->run->code->needs.wram_bytes);
    module->heap_offset += (bytes + 7) & ~7u;
    if (tasklet->run->checked)
        tasklet->context.observed.r[PIM_A0] =
            pim_check_allocate(tasklet, pim_caller(tasklet), PIM_GUEST_WRAM + offset, bytes);
    return PIM_GUEST_WRAM + offset;
}

/* For a program that sets the heap's pointer itself. */
static void move_heap(pim_tasklet *tasklet, uint32_t address)
{
    pim_run *run = tasklet->run;
    uint32_t offset = address - PIM_GUEST_WRAM;
    if (offset < run->code->needs.wram_bytes || offset > run->chip->wram_bytes)
        pim_fault(tasklet, pim_caller(tasklet), "the heap's pointer is 0x%x, outside the heap",
                  address);
    if (run->checked && offset < run->module->heap_offset)
        pim_check_free_heap(tasklet, pim_caller(tasklet), address);
    run->module->heap_offset = (offset + 7) & ~7u;
}

/* Returns the cost in instructions. */
static uint32_t run_helper(pim_tasklet *tasklet, enum pim_helper helper)
{
    uint32_t *r = tasklet->context.r;
    pim_run *run = tasklet->run;
    switch (helper) {
    case PIM_HELPER_mem_alloc:
    case PIM_HELPER___pim_allocate:
        r[PIM_A0] = allocate(tasklet, r[PIM_A0]);
        return ALLOC_INSTRUCTIONS;
    case PIM_HELPER_mem_reset:
        if (run->checked)
            pim_check_free_heap(tasklet, pim_caller(tasklet),
                                PIM_GUEST_WRAM + run->code->needs.wram_bytes);
        run->module->heap_offset = run->code->needs.wram_bytes;
        r[PIM_A0] = PIM_GUEST_WRAM + run->module->heap_offset;
        return SMALL_HELPER_INSTRUCTIONS;
    case PIM_HELPER___pim_move_heap:
        move_heap(tasklet, r[PIM_A0]);
        return 0;
    case PIM_HELPER_check_stack:
        r[PIM_A0] = r[PIM_SP] - tasklet->context.stack_low;
        return SMALL_HELPER_INSTRUCTIONS;
    case PIM_HELPER_halt:
        pim_fault(tasklet, pim_caller(tasklet), "halt was called");
    case PIM_HELPER_abort:
        pim_fault(tasklet, pim_caller(tasklet), "abort was called");
    case PIM_HELPER___pim_assertion_failed:
        pim_fault(tasklet, pim_caller(tasklet), "assertion failed");
    case PIM_HELPER___pim_refuse:
        pim_helper_refuse(tasklet);
        return 0;
    case PIM_HELPER___pim_print:
        return pim_helper_print(tasklet);
    default:
        return pim_helper_arithmetic(tasklet, helper);
    }
}

void pim_trap(pim_context *context, uint32_t trap, uint32_t address, uint32_t value)
{
    pim_tasklet *tasklet = (pim_tasklet *)context;
    uint32_t kind = trap & 7, detail = trap >> 3 & 0xff;
    uint32_t instruction_address = PIM_GUEST_IRAM + 4 * (trap >> 11);
    if (kind == PIM_TRAP_HELPER)
        context->budget -= (int32_t)run_helper(tasklet, (enum pim_helper)detail);
    else if (kind == PIM_TRAP_LOAD || kind == PIM_TRAP_STORE)
        access_memory(tasklet,
                      (memory_access){instruction_address, address, 1u << (detail & 3), detail,
                                      kind == PIM_TRAP_STORE},
                      value);
    else if (kind == PIM_TRAP_STACK)
        leave_stack(tasklet, instruction_address, address);
    else if (kind == PIM_TRAP_MISALIGNED) /* a DMA drops the low bits */
        pim_lapse_or_fault(tasklet, LAPSE_DMA_ADDRESS, instruction_address,
                           "access of %u bytes at MRAM address 0x%x, which is not a multiple of %u",
                           value, address, value);
    else
        pim_fault(tasklet, instruction_address,
                  "illegal instruction at address 0x%x: a trap, or code that C says is unreachable",
                  instruction_address);
}
