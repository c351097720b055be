/* Which registers the translated code must move between its locals and the tasklet's context.
 *
 * A register that is live across a call or a request is resident: a block loads it from the context
 * when it needs it, and stores it if it changes it. So suspending a tasklet, which happens every
 * few dozen instructions, moves nothing. Other registers stay in locals. On entry the code loads
 * those that are live, and on leaving it stores those that are live and that it may have changed.
 *
 * Calls are taken to follow the ABI.
 */
#include <string.h>

#include "sim/compiler/guest.h"

#define ARGUMENTS 0x0003fc00u /* a0 to a7 */
#define RESULTS 0x00000c00u   /* a0 and a1 */
#define PRESERVED 0x0ffc031cu /* sp, gp, tp and s0 to s11 */
#define HELPER_ARGUMENTS (0x00003c00u | 1u << PIM_RA | 1u << PIM_SP)

bool guest_falls_through(const guest_op *op)
{
    return op->kind != OP_JUMP && op->kind != OP_TAIL_CALL && op->kind != OP_JUMP_INDIRECT &&
           op->kind != OP_RETURN && op->kind != OP_ILLEGAL;
}

static bool jumps(const guest_op *op)
{
    return op->kind == OP_BRANCH || op->kind == OP_JUMP;
}

static bool calls(const guest_op *op)
{
    return op->kind == OP_CALL || op->kind == OP_CALL_INDIRECT;
}

register_set guest_handed_over(const guest_program *program, const guest_op *op)
{
    register_set kept = (op->live_after & PRESERVED) | register_bit(PIM_SP);
    switch (op->kind) {
    case OP_CALL:
        return kept | (program->ops[op->target].live_before & ~PRESERVED & ~register_bit(PIM_RA));
    case OP_CALL_INDIRECT:
        return kept | ARGUMENTS;
    case OP_TAIL_CALL:
        return program->ops[op->target].live_before | PRESERVED;
    case OP_JUMP_INDIRECT:
        return ARGUMENTS | PRESERVED | register_bit(PIM_RA);
    case OP_RETURN:
        return RESULTS | PRESERVED;
    case OP_HELPER:
        return HELPER_ARGUMENTS;
    default:
        return 0;
    }
}

/* Any word of data that is the address of an instruction may be a case of a switch. */
static void mark_tables(guest_program *program)
{
    pim_elf_section data = pim_elf_section_named(program->elf, ".data");
    for (uint32_t offset = 0; data.data && offset + 4 <= data.size_bytes; offset += 4) {
        uint32_t word;
        memcpy(&word, data.data + offset, sizeof word);
        uint32_t position = (word - PIM_GUEST_IRAM) / 4;
        if (word % 4 == 0 && position < program->op_count)
            program->ops[position].in_table = program->ops[position].starts_block = true;
    }
}

static void mark_blocks(guest_op *ops, const guest_function *function)
{
    ops[function->begin].starts_block = ops[function->begin].is_entry = true;
    for (uint32_t i = function->begin; i < function->end; i++) {
        bool suspends = calls(&ops[i]) || ops[i].kind == OP_REQUEST;
        if (jumps(&ops[i])) {
            ops[ops[i].target].starts_block = true;
            ops[ops[i].target].is_entry |= ops[i].target <= i;
        }
        ops[i].is_entry |= ops[i].in_table;
        if (i + 1 < function->end) {
            ops[i + 1].starts_block |= suspends || jumps(&ops[i]) || !guest_falls_through(&ops[i]);
            ops[i + 1].is_entry |= suspends;
        }
    }
}

/* One backward pass. Returns whether anything grew. */
static bool spread_liveness(guest_program *program, const guest_function *function)
{
    guest_op *ops = program->ops;
    register_set at_cases = 0;
    for (uint32_t i = function->begin; i < function->end; i++)
        at_cases |= ops[i].in_table && i > function->begin ? ops[i].live_before : 0;

    bool grew = false;
    for (uint32_t i = function->end; i-- > function->begin;) {
        guest_op *op = &ops[i];
        if (guest_falls_through(op) && i + 1 < function->end)
            op->live_after |= ops[i + 1].live_before;
        if (jumps(op))
            op->live_after |= ops[op->target].live_before;
        if (op->kind == OP_JUMP_INDIRECT)
            op->live_after |= at_cases;
        register_set live = calls(op) ? 0 : op->live_after & ~register_bit(op->rd);
        live |= guest_handed_over(program, op) | register_bit(op->rs1) | register_bit(op->rs2) |
                register_bit(op->rs3);
        grew |= live != op->live_before;
        op->live_before = live;
    }
    return grew;
}

static bool add_dirt(guest_op *op, register_set dirty)
{
    bool grew = dirty & ~op->dirty;
    op->dirty |= dirty;
    return grew;
}

/* One forward pass. Nothing is dirty after a call or a request, for they store all that is live. */
static bool spread_dirt(guest_op *ops, const guest_function *function)
{
    bool grew = false;
    register_set at_switches = 0;
    for (uint32_t i = function->begin; i < function->end; i++) {
        const guest_op *op = &ops[i];
        register_set dirty = op->dirty | register_bit(op->rd);
        if (op->kind == OP_HELPER)
            dirty &= ~HELPER_ARGUMENTS;
        if (guest_falls_through(op) && !calls(op) && op->kind != OP_REQUEST &&
            i + 1 < function->end)
            grew |= add_dirt(&ops[i + 1], dirty);
        if (jumps(op))
            grew |= add_dirt(&ops[op->target], dirty);
        if (op->kind == OP_JUMP_INDIRECT)
            at_switches |= dirty;
    }
    for (uint32_t i = function->begin + 1; i < function->end; i++)
        if (ops[i].in_table)
            grew |= add_dirt(&ops[i], at_switches);
    return grew;
}

static void forget_flow(guest_program *program)
{
    for (guest_op *op = program->ops; op < program->ops + program->op_count; op++) {
        op->starts_block = op->is_entry = false;
        op->live_before = op->live_after = op->dirty = 0;
    }
    for (uint32_t i = 0; i < program->function_count; i++)
        program->functions[i].resident = 0;
}

void guest_trace_flow(guest_program *program)
{
    forget_flow(program);
    mark_tables(program);
    for (uint32_t i = 0; i < program->function_count; i++) {
        mark_blocks(program->ops, &program->functions[i]);
        while (spread_dirt(program->ops, &program->functions[i]))
            continue;
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t i = 0; i < program->function_count; i++)
            grew |= spread_liveness(program, &program->functions[i]);
    }
    for (const guest_op *op = program->ops; op < program->ops + program->op_count; op++)
        if (calls(op) || op->kind == OP_REQUEST)
            program->functions[op->function].resident |= op->live_after;
}
