/* The interpreter of checked and profiled runs. It tells the hooks of pim_observed.h about each
 * instruction, and then has pim_dpu_execute run it. */
#include <string.h>

#include "sim/check/check.h"
#include "sim/dpu/dpu.h"

/* The shadow of the carry takes the spare place after the registers'. */
#define CARRY 32

/* A word and its shadow. */
typedef struct value {
    uint32_t word;
    pim_shadow shadow;
} value;

static value in_register(const pim_context *t, unsigned number)
{
    return (value){t->r[number], SHADOW_OF(number)};
}

static value inverted(value x)
{
    return (value){~x.word, (uint32_t)x.shadow || !x.shadow
                                ? x.shadow
                                : (pim_shadow)PIM_TAG_MIXED << PIM_TAG_SHIFT};
}

static pim_shadow flow(pim_context *t, enum pim_flow kind, value a, value b)
{
    return SEE_FLOW(kind, a.word, b.word, a.shadow, b.shadow);
}

static pim_shadow either(pim_context *t, pim_shadow a, pim_shadow b)
{
    return SEE_FLOW(PIM_FLOW_OTHER, 0, 0, a, b);
}

/* The shadow of an operation that only moves bits: it moves the unwritten ones likewise. */
static pim_shadow moved(pim_shadow from, uint32_t unwritten)
{
    return unwritten ? from >> PIM_TAG_SHIFT << PIM_TAG_SHIFT | unwritten : 0;
}

static pim_shadow shadow_of_shift(pim_context *t, unsigned operation, value a, value amount)
{
    if (amount.shadow % 32)
        return either(t, amount.shadow, 0);
    uint32_t filling = dpu_shift(operation, 0, amount.word % 32);
    return moved(a.shadow, dpu_shift(operation, (uint32_t)a.shadow, amount.word % 32) & ~filling);
}

static pim_shadow shadow_of_result(pim_context *t, const dpu_instruction *op, value a, value b)
{
    unsigned operation = op->operation;
    if (operation <= DPU_SUBC) {
        pim_shadow sum = operation <= DPU_ADDC    ? flow(t, PIM_FLOW_ADD, a, b)
                         : operation <= DPU_RSUBC ? flow(t, PIM_FLOW_SUBTRACT, b, a)
                                                  : flow(t, PIM_FLOW_SUBTRACT, a, b);
        return (operation - DPU_ADD) % 2 && SHADOW_OF(CARRY) ? either(t, SHADOW_OF(CARRY), 0) : sum;
    }
    if (operation <= DPU_NAND) {
        static const uint8_t flows[] = {PIM_FLOW_XOR, PIM_FLOW_XOR, PIM_FLOW_AND, PIM_FLOW_OR,
                                        PIM_FLOW_AND, PIM_FLOW_OR,  PIM_FLOW_AND, PIM_FLOW_OR};
        return flow(t, flows[operation - DPU_XOR], operation >= DPU_ANDN ? inverted(a) : a,
                    operation >= DPU_NOR ? inverted(b) : b);
    }
    if (operation <= DPU_LSR1X)
        return shadow_of_shift(t, operation, a, b);
    if (operation >= DPU_EXTUB && operation <= DPU_EXTSH)
        return moved(a.shadow, dpu_on_bits(operation, (uint32_t)a.shadow, 0, 0));
    if (operation == DPU_CMPB4)
        return moved(either(t, a.shadow, b.shadow),
                     dpu_on_bits(operation, (uint32_t)(a.shadow | b.shadow), 0, 0) ^ 0x01010101);
    if (operation == DPU_MUL)
        return either(
            t, moved(a.shadow, dpu_factor((uint32_t)a.shadow, op->detail & DPU_MUL_A_HIGH, false)),
            moved(b.shadow, dpu_factor((uint32_t)b.shadow, op->detail & DPU_MUL_B_HIGH, false)));
    if (operation < DPU_ROL_ADD)
        return either(t, a.shadow, 0);
    value shifted = {dpu_shift(operation, a.word, op->detail),
                     op->detail ? shadow_of_shift(t, operation, a, (value){op->detail, 0})
                                : a.shadow};
    return flow(t, operation == DPU_LSL_SUB ? PIM_FLOW_SUBTRACT : PIM_FLOW_ADD, b, shifted);
}

static pim_shadow shadow_of_condition(pim_context *t, const dpu_instruction *op, value a, value b,
                                      value result)
{
    bool compares = op->operation == DPU_SUB, reversed = op->condition >= DPU_LES;
    switch (op->condition & ~1u) {
    case DPU_FALSE:
        return 0;
    case DPU_Z:
        return compares ? flow(t, PIM_FLOW_EQUAL, a, b)
                        : flow(t, PIM_FLOW_EQUAL, result, (value){0});
    case DPU_SZ:
        return flow(t, PIM_FLOW_EQUAL, a, (value){0});
    case DPU_PL:
        return moved(result.shadow, (uint32_t)result.shadow >> 31);
    case DPU_SPL:
        return moved(a.shadow, (uint32_t)a.shadow >> 31);
    case DPU_E:
        return moved(result.shadow, result.shadow % 2);
    case DPU_SE:
        return moved(a.shadow, a.shadow % 2);
    case DPU_NSH32:
        return moved(b.shadow, b.shadow >> 5 & 1);
    case DPU_SMALL: /* it only chooses the shorter of two ways to one product */
        return 0;
    case DPU_LTU:
    case DPU_LEU:
        if (compares)
            return flow(t, PIM_FLOW_LESS, reversed ? b : a, reversed ? a : b);
        break;
    case DPU_LTS:
    case DPU_LES:
        if (compares)
            return flow(t, PIM_FLOW_LESS_SIGNED, reversed ? b : a, reversed ? a : b);
        break;
    default:
        break;
    }
    return moved(result.shadow, (uint32_t)result.shadow != 0);
}

static void deliver(pim_context *t, const dpu_instruction *op, pim_shadow shadow)
{
    if (op->destination >= DPU_TO_UNSIGNED_PAIR)
        SHADOW_OF(op->rc) =
            moved(shadow, op->destination == DPU_TO_SIGNED_PAIR ? 0 - ((uint32_t)shadow >> 31) : 0);
    if (op->destination != DPU_TO_NOTHING)
        SHADOW_OF(op->rc + (op->destination != DPU_TO_WORD)) = shadow;
}

static void see_computation(pim_context *t, const dpu_instruction *op, uint32_t position)
{
    value a = in_register(t, op->ra), b = {t->r[op->rb] + op->immediate, SHADOW_OF(op->rb)};
    value result = {0, a.shadow | b.shadow | SHADOW_OF(CARRY) ? shadow_of_result(t, op, a, b) : 0};
    pim_shadow of_condition = 0;
    if ((uint32_t)(a.shadow | b.shadow | result.shadow)) {
        result.word =
            dpu_compute(op->operation, a.word, b.word, op->detail, ((pim_tasklet *)t)->flags)
                .result;
        of_condition = shadow_of_condition(t, op, a, b, result);
    }
    if (of_condition && !op->sets)
        SEE_HOOK(branch, position, of_condition);
    if (op->operation <= DPU_SUBC)
        SHADOW_OF(CARRY) = moved(result.shadow, (uint32_t)result.shadow >> 31);
    deliver(t, op, op->sets ? of_condition : result.shadow);
}

static void see_pairs(pim_context *t, const dpu_instruction *op)
{
    pim_shadow even = SHADOW_OF(op->rb), odd = SHADOW_OF(op->rb + 1);
    if (op->operation <= DPU_DIV_STEP)
        even = odd = either(t, either(t, even, odd), SHADOW_OF(op->ra));
    SHADOW_OF(op->rc) = op->operation == DPU_SWAPD ? odd : even;
    SHADOW_OF(op->rc + 1) = op->operation == DPU_SWAPD ? even : odd;
}

static pim_shadow in_byte_order(const dpu_instruction *op, pim_shadow shadow, uint32_t bytes)
{
    return op->big_endian ? moved(shadow, __builtin_bswap32((uint32_t)shadow) >> (32 - 8 * bytes))
                          : shadow;
}

/* A pair is two words. The odd register's is the first in memory, unless it is big-endian. */
static void see_access(pim_context *t, const dpu_instruction *op, uint32_t position)
{
    uint32_t base = op->bounded ? t->r[op->ra] & 0xffff : t->r[op->ra];
    uint32_t address = base + op->immediate, bytes = op->detail == 3 ? 4 : 1u << op->detail;
    pim_shadow of_address = SHADOW_OF(op->ra);
    if (address >= t->wram_units[0] && !(uint32_t)of_address)
        return;
    for (uint32_t word = 0; word <= (op->detail == 3); word++) {
        uint32_t half = op->detail == 3 && word == op->big_endian,
                 place = PIM_GUEST_WRAM + address + 4 * word;
        if (op->operation >= DPU_STORE) {
            pim_shadow stored = op->operation == DPU_STORE ? SHADOW_OF(op->rb + half) : 0;
            SEE_HOOK(store, position, place, bytes, of_address, in_byte_order(op, stored, bytes));
            continue;
        }
        pim_shadow loaded =
            in_byte_order(op, SEE_HOOK(load, position, place, bytes, of_address), bytes);
        if (op->operation == DPU_LOAD_SIGNED)
            loaded = SEE_FLOW(PIM_FLOW_EXTEND, 0, 8 * bytes, loaded, 0);
        if (op->detail == 3)
            SHADOW_OF(op->rc + half) = loaded;
        else
            deliver(t, op, loaded);
    }
    pim_tasklet *tasklet = (pim_tasklet *)t;
    if (op->operation >= DPU_STORE && address - t->stack_low < t->stack_bytes &&
        address >= tasklet->stack_peak)
        tasklet->stack_peak = (address + 8) & ~7u;
}

static void see_request(pim_context *t, const dpu_instruction *op)
{
    pim_shadow first = SHADOW_OF(op->ra);
    bool is_dma = op->operation <= DPU_SDMA;
    t->observed.operands[2] = is_dma ? moved(first, (uint32_t)first >> 24) : 0;
    t->observed.operands[1] = SHADOW_OF(op->rb);
    t->observed.operands[0] = first;
    deliver(t, op, 0);
}

static bool is_in(const pim_tasklet *tasklet, uint32_t position, const char *prefix)
{
    const pim_debug_info *debug = &tasklet->run->module->program->debug;
    return strncmp(debug->scopes[pim_debug_function_of(debug, position)].name, prefix,
                   strlen(prefix)) == 0;
}

static void see(pim_context *t, const dpu_instruction *op, uint32_t position)
{
    if (op->operation == DPU_INVALID)
        return;
    if (op->operation < DPU_MUL_STEP) {
        see_computation(t, op, position);
    } else if (op->operation < DPU_LOAD) {
        see_pairs(t, op);
    } else if (op->operation < DPU_CALL) {
        /* Older runtimes test a new block by loading its last byte, before they hand it out. */
        if (op->detail > 0 || op->operation >= DPU_STORE ||
            !is_in((pim_tasklet *)t, position, "mem_alloc"))
            see_access(t, op, position);
        else
            deliver(t, op, 0);
    } else if (op->operation == DPU_CALL) {
        SEE_HOOK(branch, position, either(t, SHADOW_OF(op->ra), SHADOW_OF(op->rb)));
        deliver(t, op, 0);
    } else if (op->operation >= DPU_LDMA) {
        see_request(t, op);
    }
}

/* The runtime allocates and frees by storing to its heap pointer. */
static void see_heap_pointer(pim_tasklet *tasklet, uint32_t position, uint32_t before,
                             uint32_t after)
{
    const pim_context *t = &tasklet->context;
    for (uint32_t depth = t->depth; depth > 0 && is_in(tasklet, position, "mem_");)
        position = t->callers[--depth % PIM_MOST_CALLERS];
    uint32_t start = (before + 7) & ~7u;
    if (after < before)
        pim_check_free_heap(tasklet, dpu_address(position), PIM_GUEST_WRAM + after);
    else if (after > start && after <= t->wram_units[0])
        tasklet->new_block = pim_check_allocate(tasklet, dpu_address(position),
                                                PIM_GUEST_WRAM + start, after - start);
}

/* What the callee left above the stack pointer is as good as never written. */
static void see_return(pim_tasklet *tasklet, uint32_t position)
{
    pim_context *t = &tasklet->context;
    uint32_t pointer = t->r[DPU_STACK_POINTER];
    if (pointer >= t->stack_low && pointer < tasklet->stack_peak) {
        SEE_FRAME(PIM_GUEST_WRAM + pointer, tasklet->stack_peak - pointer);
        tasklet->stack_peak = pointer;
    }
    if (tasklet->new_block && is_in(tasklet, position, "mem_alloc"))
        SHADOW_OF(0) = tasklet->new_block;
    tasklet->new_block = 0;
}

static void see_call(pim_tasklet *tasklet, const dpu_instruction *op, uint32_t position)
{
    pim_context *t = &tasklet->context;
    uint32_t target = t->r[op->ra] + t->r[op->rb] + op->immediate;
    if (op->destination != DPU_TO_NOTHING) {
        SEE_CALL(position, dpu_address(target), t->budget);
    } else if (dpu_returns(t, target)) {
        if (t->observed.checked)
            see_return(tasklet, position);
        SEE_RETURN(t->budget);
    }
}

static void see_store(pim_tasklet *tasklet, const dpu_instruction *op, uint32_t position)
{
    const uint32_t *r = tasklet->context.r;
    uint32_t heap_pointer = tasklet->run->module->program->dpu->heap_pointer, before;
    if (op->detail != 2 || r[op->ra] + op->immediate != heap_pointer || heap_pointer == DPU_NOWHERE)
        return;
    memcpy(&before, tasklet->run->wram + heap_pointer, sizeof before);
    see_heap_pointer(tasklet, position, before,
                     op->operation == DPU_STORE ? r[op->rb] : op->target);
}

uint32_t pim_dpu_run_observed(pim_tasklet *tasklet, uint32_t position)
{
    pim_context *t = &tasklet->context;
    for (;;) {
        const dpu_instruction *op = &tasklet->run->module->dpu_code[position];
        SEE_LINE(position, t->budget);
        t->budget--;
        if (t->observed.checked)
            see(t, op, position);
        if (t->observed.checked &&
            (op->operation == DPU_STORE || op->operation == DPU_STORE_IMMEDIATE))
            see_store(tasklet, op, position);
        if (op->operation == DPU_CALL)
            see_call(tasklet, op, position);
        uint32_t next = pim_dpu_execute(tasklet, position);
        if (next & DPU_REQUESTS)
            return dpu_address(next - DPU_REQUESTS) | PIM_HAS_REQUEST;
        if (next != position + 1 && t->budget < 0)
            return dpu_address(next) | PIM_UNWINDING;
        position = next;
    }
}
