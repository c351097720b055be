/* Writes each function of a guest program as a C function, in the terms of pim_prelude.h. */
#include "sim/compiler/guest.h"

typedef struct emitter {
    const guest_program *program;
    const guest_function *function;
    FILE *out;
    bool for_debugger;
    register_set fetched, changed; /* of the resident registers, in this block */
} emitter;

static const struct {
    const char *value, *surcharge;
} operations[] = {
#define OPERATION(name, instructions, iram_instructions, value, surcharge) {#value, #surcharge},
#include "sim/device/engine/pim_operations.h"
#undef OPERATION
};

#define EMIT(e, ...) ((void)fprintf((e)->out, __VA_ARGS__))

static uint32_t position_of(const emitter *e, const guest_op *op)
{
    return (uint32_t)(op - e->program->ops);
}

static void load(const emitter *e, register_set set)
{
    for (unsigned number = 1; number < 32; number++)
        if (set & register_bit(number))
            EMIT(e, "x%u = t->r[%u]; ", number, number);
}

static void store(const emitter *e, register_set set)
{
    for (unsigned number = 1; number < 32; number++)
        if (set & register_bit(number))
            EMIT(e, "t->r[%u] = x%u; ", number, number);
}

static void load_registers(const emitter *e, register_set set)
{
    load(e, set & ~e->function->resident);
}

static void store_state(const emitter *e, register_set set)
{
    store(e, set & ~e->function->resident);
    EMIT(e, "t->budget = n; ");
}

static void hand_over(const emitter *e, const guest_op *op)
{
    store_state(e, op->dirty & guest_handed_over(e->program, op));
}

/* Register 0 is read as x0, and written as `unused`. */
static void emit_destination(const emitter *e, const guest_op *op)
{
    if (op->rd == 0)
        EMIT(e, "unused");
    else
        EMIT(e, "x%u", op->rd);
}

static void emit_operands(const emitter *e, const guest_op *op)
{
    EMIT(e, "a = x%u; b = x%u + 0x%xu; ", op->rs1, op->rs2, op->immediate);
    if (op->operation >= PIM_FIRST_ADDED_OPERATION)
        EMIT(e, "c = x%u; n -= %s; ", op->rs3, operations[op->operation].surcharge);
    if (op->operation == PIM_OP_mram)
        EMIT(e, "CHECK_ALIGNMENT(a, b, %u); ",
             PIM_TRAP(PIM_TRAP_MISALIGNED, 0u, position_of(e, op)));
}

static void emit_access(const emitter *e, const guest_op *op)
{
    uint32_t log2 = op->detail & 3;
    char type[16];
    (void)snprintf(type, sizeof type, "%sint%u_t", op->extends_sign ? "" : "u", 8u << log2);
    bool on_stack = op->rs1 == PIM_SP && op->immediate < 2048 && op->immediate % (1u << log2) == 0;
    if (on_stack && op->kind == OP_STORE) {
        EMIT(e, "ON_STACK(%s, x2, %u) = x%u;", type, op->immediate, op->rs2);
    } else if (on_stack) {
        emit_destination(e, op);
        EMIT(e, " = ON_STACK(%s, x2, %u);", type, op->immediate);
    } else {
        if (op->kind == OP_STORE) {
            EMIT(e, "STORE(x%u", op->rs2);
        } else {
            EMIT(e, "LOAD(");
            emit_destination(e, op);
        }
        uint32_t trap = op->kind == OP_STORE ? PIM_TRAP_STORE : PIM_TRAP_LOAD;
        EMIT(e, ", %s, %u, x%u + 0x%xu, %u);", type, log2, op->rs1, op->immediate,
             PIM_TRAP(trap, op->detail, position_of(e, op)));
    }
}

/* Every loop passes a backward jump, so that is where a tasklet gives way to the others. */
static void emit_goto(const emitter *e, const guest_op *op, uint32_t target)
{
    if (target <= position_of(e, op)) {
        EMIT(e, "if (RARELY(n < 0)) { ");
        store_state(e, op->dirty & e->program->ops[target].live_before);
        EMIT(e, "return 0x%xu; } ", guest_address(target) | PIM_UNWINDING);
    }
    EMIT(e, "goto L%u;", target);
}

static void emit_call(const emitter *e, const guest_op *op)
{
    bool direct = op->kind == OP_CALL || op->kind == OP_TAIL_CALL;
    bool returns_here = guest_falls_through(op);
    uint32_t return_address = guest_address(position_of(e, op) + 1);
    if (direct)
        EMIT(e, "a = 0x%xu; ", guest_address(op->target));
    else
        EMIT(e, "a = (x%u + 0x%xu) & ~3u; ", op->rs1, op->immediate);
    hand_over(e, op);
    if (returns_here)
        EMIT(e, "t->r[1] = 0x%xu; t->callers[t->depth++ %% PIM_MOST_CALLERS] = %u; ",
             return_address, position_of(e, op));
    EMIT(e, "if (RARELY(n < t->call_floor)) return a | PIM_UNWINDING; %s",
         returns_here ? "a = " : "return ");
    if (direct)
        EMIT(e, "f%u(t, w, 0);", e->program->ops[op->target].function);
    else
        EMIT(e, "pim_enter(t, w, ENTRIES, %u, a);", e->program->op_count);
    if (returns_here) {
        EMIT(e, " if (a != 0x%xu) return a; n = t->budget; ", return_address);
        load_registers(e, register_bit(PIM_A0) | register_bit(PIM_A1));
    }
}

static void emit_switch(const emitter *e, const guest_op *op)
{
    EMIT(e, "switch ((x%u + 0x%xu - 0x%xu) / 4) { ", op->rs1, op->immediate, PIM_GUEST_IRAM);
    for (uint32_t i = e->function->begin + 1; i < e->function->end; i++) {
        if (!e->program->ops[i].in_table)
            continue;
        EMIT(e, "case %u: ", i);
        emit_goto(e, op, i);
    }
    EMIT(e, " } ");
    emit_call(e, op);
}

static void emit_request(const emitter *e, const guest_op *op)
{
    EMIT(e, "t->request = %u; t->operands[0] = x%u; t->operands[1] = x%u; ",
         op->detail | (uint32_t)op->rd << 8, op->rs1, op->rs2);
    if (op->detail <= PIM_REQUEST_WRITE)
        EMIT(e, "t->operands[2] = x%u + %uu; ", op->rs3, op->immediate);
    store_state(e, op->dirty & op->live_after);
    EMIT(e, "return 0x%xu;", guest_address(position_of(e, op) + 1) | PIM_HAS_REQUEST);
}

static void emit_helper(const emitter *e, const guest_op *op)
{
    hand_over(e, op);
    if (op->detail == PIM_HELPER___mulsi3) {
        EMIT(e, "MULTIPLY(t->r[10], t->r[11]); ");
    } else {
        EMIT(e, "t->trap(t, %u, 0, 0); n = t->budget; ",
             PIM_TRAP(PIM_TRAP_HELPER, op->detail, position_of(e, op)));
    }
    load_registers(e, register_bit(PIM_A0) | register_bit(PIM_A1));
}

static void emit_op(const emitter *e, const guest_op *op)
{
    switch (op->kind) {
    case OP_ALU:
        emit_operands(e, op);
        emit_destination(e, op);
        EMIT(e, " = %s;", operations[op->operation].value);
        break;
    case OP_CONSTANT:
        emit_destination(e, op);
        EMIT(e, " = 0x%xu;", op->immediate);
        break;
    case OP_LOAD:
    case OP_STORE:
        emit_access(e, op);
        break;
    case OP_BRANCH:
        emit_operands(e, op);
        EMIT(e, "if (%s) { ", operations[op->operation].value);
        emit_goto(e, op, op->target);
        EMIT(e, " }");
        break;
    case OP_JUMP:
        emit_goto(e, op, op->target);
        break;
    case OP_CALL:
    case OP_TAIL_CALL:
    case OP_CALL_INDIRECT:
        emit_call(e, op);
        break;
    case OP_JUMP_INDIRECT:
        emit_switch(e, op);
        break;
    case OP_RETURN:
        hand_over(e, op);
        EMIT(e, "t->depth--; return x1 & ~3u;");
        break;
    case OP_REQUEST:
        emit_request(e, op);
        break;
    case OP_HELPER:
        emit_helper(e, op);
        break;
    case OP_ILLEGAL:
        EMIT(e, "pim_rare_trap(t, %u, 0, 0); return 0;",
             PIM_TRAP(PIM_TRAP_ILLEGAL, 0u, position_of(e, op)));
        break;
    case OP_NOTHING:
        break;
    }
    if (op->rd == PIM_SP)
        EMIT(e, " CHECK_STACK(x2, %u);", PIM_TRAP(PIM_TRAP_STACK, 0u, position_of(e, op)));
}

/* An instruction, between the loads and the stores of resident registers that it calls for. */
static void emit_in_block(emitter *e, const guest_op *op, bool ends_block)
{
    register_set resident = e->function->resident;
    register_set read = register_bit(op->rs1) | register_bit(op->rs2) | register_bit(op->rs3);
    load(e, read & resident & ~e->fetched);
    e->fetched |= (read | register_bit(op->rd)) & resident;
    bool stays = op->kind == OP_ALU || op->kind == OP_CONSTANT || op->kind == OP_LOAD ||
                 op->kind == OP_STORE || op->kind == OP_NOTHING;
    if (stays) {
        emit_op(e, op);
        e->changed |= register_bit(op->rd) & resident;
    }
    if (!stays || ends_block) {
        store(e, e->changed & (op->live_after | guest_handed_over(e->program, op)));
        e->fetched = e->changed = 0;
    }
    if (!stays)
        emit_op(e, op);
}

static uint32_t block_cost(const emitter *e, uint32_t position)
{
    const guest_op *ops = e->program->ops;
    uint32_t cost = 0;
    do
        cost += ops[position++].cost;
    while (position < e->function->end && !ops[position].starts_block);
    return cost;
}

/* Labels count a function's entries in order, so its start is label 0. */
static void emit_entries(const emitter *e)
{
    uint32_t label = 0;
    EMIT(e, "switch (label) { ");
    for (uint32_t i = e->function->begin; i < e->function->end; i++) {
        if (!e->program->ops[i].is_entry)
            continue;
        EMIT(e, "case %u: ", label++);
        load_registers(e, e->program->ops[i].live_before);
        EMIT(e, "goto L%u; ", i);
    }
    EMIT(e, "default: __builtin_unreachable(); }\n");
}

static void start_line(const emitter *e, uint32_t position)
{
    if (e->for_debugger)
        guest_emit_line(e->program, position, e->out);
}

static void emit_function(emitter *e, uint32_t number)
{
    start_line(e, e->function->begin);
    EMIT(e, "static uint32_t f%u(pim_context *t, uint8_t *w, uint32_t label) { ", number);
    EMIT(e, "int32_t n = t->budget; uint32_t tasklet = t->r[4], a, b, c, unused");
    for (unsigned r = 0; r < 32; r++)
        EMIT(e, ", x%u = 0", r);
    EMIT(e, "; ");
    emit_entries(e);
    for (uint32_t i = e->function->begin; i < e->function->end; i++) {
        start_line(e, i);
        if (e->program->ops[i].starts_block)
            EMIT(e, "L%u: n -= %u; ", i, block_cost(e, i));
        if (e->for_debugger)
            guest_emit_start_calls(e->program, i, e->out);
        emit_in_block(e, &e->program->ops[i],
                      i + 1 == e->function->end || e->program->ops[i + 1].starts_block);
        EMIT(e, "\n");
    }
    start_line(e, e->function->end - 1);
    EMIT(e, "pim_rare_trap(t, %u, 0, 0); return 0; }\n\n",
         PIM_TRAP(PIM_TRAP_ILLEGAL, 0u, e->function->end - 1));
}

void guest_emit_code(const guest_program *program, bool for_debugger, FILE *out)
{
    emitter e = {.program = program, .out = out, .for_debugger = for_debugger};
    EMIT(&e, "#include <pim_prelude.h>\n\n#define ENTRIES %s\n",
         for_debugger ? "pim_debug_entries" : "entries");
    if (for_debugger)
        guest_emit_starts(program, out);
    for (uint32_t i = 0; i < program->function_count; i++)
        EMIT(&e, "static pim_code f%u;\n", i);
    EMIT(&e, "\n%s const pim_entry ENTRIES[%u] = {\n",
         for_debugger ? "__attribute__((visibility(\"hidden\")))" : "static", program->op_count);
    for (uint32_t f = 0; f < program->function_count; f++)
        for (uint32_t i = program->functions[f].begin, label = 0; i < program->functions[f].end;
             i++)
            if (program->ops[i].is_entry)
                EMIT(&e, "    [%u] = {f%u, %u},\n", i, f, label++);
    EMIT(&e, "};\n");
    for (uint32_t i = 0; i < program->function_count; i++) {
        e.function = &program->functions[i];
        emit_function(&e, i);
    }
}
