/* RV32I, the bit operations of Zbb, which a DPU has too, and the instructions of
 * pim_instructions.h. */
#include <pim_fail.h>
#include <string.h>

#include "sim/compiler/guest.h"

enum opcode {
    LOAD = 0x03,
    CUSTOM_0 = 0x0b,
    FENCE = 0x0f,
    OP_IMM = 0x13,
    AUIPC = 0x17,
    STORE = 0x23,
    CUSTOM_1 = 0x2b,
    OP = 0x33,
    LUI = 0x37,
    CUSTOM_2 = 0x5b,
    BRANCH = 0x63,
    JALR = 0x67,
    JAL = 0x6f
};

/* Which fields tell an instruction from the others. */
#define BY_FUNCT3(opcode, funct3) 0x0000707fu, (funct3) << 12 | (opcode)
#define BY_FUNCT7(opcode, funct3, funct7) 0xfe00707fu, (funct7) << 25 | (funct3) << 12 | (opcode)
#define BY_FUNCT12(opcode, funct3, funct12) 0xfff0707fu, (funct12) << 20 | (funct3) << 12 | (opcode)

typedef struct form {
    uint32_t mask, match;
    enum pim_operation operation;
} form;

#define REGISTERS(funct3, funct7, name)                                                            \
    {                                                                                              \
        BY_FUNCT7(OP, funct3, funct7), PIM_OP_##name                                               \
    }
#define IMMEDIATE(funct3, name)                                                                    \
    {                                                                                              \
        BY_FUNCT3(OP_IMM, funct3), PIM_OP_##name                                                   \
    }
#define SHIFT(funct3, funct7, name)                                                                \
    {                                                                                              \
        BY_FUNCT7(OP_IMM, funct3, funct7), PIM_OP_##name                                           \
    }
#define UNARY(opcode, funct3, funct12, name)                                                       \
    {                                                                                              \
        BY_FUNCT12(opcode, funct3, funct12), PIM_OP_##name                                         \
    }
#define CONDITION(funct3, name)                                                                    \
    {                                                                                              \
        BY_FUNCT3(BRANCH, funct3), PIM_OP_##name                                                   \
    }

static const form forms[] = {
    REGISTERS(0, 0x00, add),
    REGISTERS(0, 0x20, sub),
    REGISTERS(1, 0x00, sll),
    REGISTERS(2, 0x00, slt),
    REGISTERS(3, 0x00, sltu),
    REGISTERS(4, 0x00, xor),
    REGISTERS(5, 0x00, srl),
    REGISTERS(5, 0x20, sra),
    REGISTERS(6, 0x00, or),
    REGISTERS(7, 0x00, and),
    REGISTERS(7, 0x20, andn),
    REGISTERS(6, 0x20, orn),
    REGISTERS(4, 0x20, xnor),
    REGISTERS(4, 0x05, min),
    REGISTERS(5, 0x05, minu),
    REGISTERS(6, 0x05, max),
    REGISTERS(7, 0x05, maxu),
    REGISTERS(1, 0x30, rol),
    REGISTERS(5, 0x30, ror),
    REGISTERS(0, 0x01, mul8),

    IMMEDIATE(0, add),
    IMMEDIATE(2, slt),
    IMMEDIATE(3, sltu),
    IMMEDIATE(4, xor),
    IMMEDIATE(6, or),
    IMMEDIATE(7, and),
    SHIFT(1, 0x00, sll),
    SHIFT(5, 0x00, srl),
    SHIFT(5, 0x20, sra),
    SHIFT(5, 0x30, ror),

    UNARY(OP_IMM, 1, 0x600, clz),
    UNARY(OP_IMM, 1, 0x601, ctz),
    UNARY(OP_IMM, 1, 0x602, cpop),
    UNARY(OP_IMM, 1, 0x604, sext_b),
    UNARY(OP_IMM, 1, 0x605, sext_h),
    UNARY(OP, 4, 0x080, zext_h),
    UNARY(OP_IMM, 5, 0x698, rev8),
    UNARY(OP_IMM, 5, 0x287, orc_b),

    CONDITION(0, beq),
    CONDITION(1, bne),
    CONDITION(4, blt),
    CONDITION(5, bge),
    CONDITION(6, bltu),
    CONDITION(7, bgeu),
};

static uint32_t bits(uint32_t word, unsigned low, unsigned count)
{
    return word >> low & ((1u << count) - 1);
}

static uint32_t sign_extend(uint32_t value, unsigned width)
{
    uint32_t sign = 1u << (width - 1);
    return (value ^ sign) - sign;
}

static uint32_t branch_offset(uint32_t w)
{
    return sign_extend(
        bits(w, 31, 1) << 12 | bits(w, 7, 1) << 11 | bits(w, 25, 6) << 5 | bits(w, 8, 4) << 1, 13);
}

static uint32_t jump_offset(uint32_t w)
{
    return sign_extend(bits(w, 31, 1) << 20 | bits(w, 12, 8) << 12 | bits(w, 20, 1) << 11 |
                           bits(w, 21, 10) << 1,
                       21);
}

/* The fields of a word, whether or not its instruction has them. */
typedef struct fields {
    uint32_t opcode, funct3, funct7, i_immediate, s_immediate;
    uint8_t rd, rs1, rs2;
} fields;

static fields split(uint32_t word)
{
    return (fields){.opcode = bits(word, 0, 7),
                    .funct3 = bits(word, 12, 3),
                    .funct7 = bits(word, 25, 7),
                    .i_immediate = sign_extend(word >> 20, 12),
                    .s_immediate = sign_extend(bits(word, 25, 7) << 5 | bits(word, 7, 5), 12),
                    .rd = (uint8_t)bits(word, 7, 5),
                    .rs1 = (uint8_t)bits(word, 15, 5),
                    .rs2 = (uint8_t)bits(word, 20, 5)};
}

static guest_op decode_mark(fields f)
{
    guest_op op = {.kind = OP_ALU, .rd = f.rd, .rs1 = f.rs1, .has_immediate = true};
    if (f.funct3 == PIM_MARK_HELPER)
        return (guest_op){.kind = f.i_immediate < PIM_HELPER_COUNT ? OP_HELPER : OP_ILLEGAL,
                          .detail = f.i_immediate};
    if (f.funct3 == PIM_MARK_MRAM) {
        op.operation = PIM_OP_mram;
        op.immediate = f.i_immediate & 7;
        op.detail = bits(f.i_immediate, 3, 8);
    } else if (f.funct3 == PIM_MARK_VARIABLE) {
        op.operation = PIM_OP_variable;
    } else {
        op = (guest_op){.kind = OP_NOTHING, .detail = f.funct3, .immediate = f.i_immediate & 0x7ff};
    }
    return op;
}

static guest_op decode_added(fields f)
{
    uint32_t operation = PIM_FIRST_ADDED_OPERATION + f.funct3 + 8 * (f.funct7 & 3);
    if (operation >= PIM_OPERATION_COUNT)
        return (guest_op){.kind = OP_ILLEGAL};
    return (guest_op){.kind = OP_ALU,
                      .operation = (enum pim_operation)operation,
                      .rd = f.rd,
                      .rs1 = f.rs1,
                      .rs2 = f.rs2,
                      .rs3 = (uint8_t)(f.funct7 >> 2)};
}

static guest_op decode_access(fields f)
{
    bool stores = f.opcode == STORE;
    if ((f.funct3 & 3) == 3 || f.funct3 > (stores ? 2 : 5))
        return (guest_op){.kind = OP_ILLEGAL};
    return (guest_op){.kind = stores ? OP_STORE : OP_LOAD,
                      .rd = stores ? 0 : f.rd,
                      .rs1 = f.rs1,
                      .rs2 = stores ? f.rs2 : 0,
                      .has_immediate = true,
                      .immediate = stores ? f.s_immediate : f.i_immediate,
                      .extends_sign = !stores && f.funct3 < 2,
                      .detail = f.funct3 & 3};
}

static guest_op decode_request(fields f)
{
    guest_op op = {.kind = OP_REQUEST, .rs1 = f.rs1, .rs2 = f.rs2, .detail = f.funct7};
    if (f.opcode == CUSTOM_1 && f.funct3 <= PIM_REQUEST_WRITE) {
        op.detail = f.funct3;
        op.immediate = f.s_immediate * 8;
        op.has_immediate = true;
    } else if (f.opcode == CUSTOM_0 && f.funct3 == 0 && f.funct7 < PIM_REQUEST_COUNT) {
        op.rd = f.rd;
    } else if (f.opcode == CUSTOM_0 && f.funct3 == 1 && f.funct7 <= PIM_REQUEST_WRITE) {
        op.rs3 = f.rd;
    } else {
        return (guest_op){.kind = OP_ILLEGAL};
    }
    /* A stack pointer is checked where it is computed, which a request's result is not. */
    return op.rd == PIM_SP ? (guest_op){.kind = OP_ILLEGAL} : op;
}

static guest_op decode_listed(uint32_t word, uint32_t address)
{
    const form *found = forms;
    while (found < forms + COUNT_OF(forms) && (word & found->mask) != found->match)
        found++;
    if (found == forms + COUNT_OF(forms))
        return (guest_op){.kind = OP_ILLEGAL};
    fields f = split(word);
    guest_op op = {.kind = OP_ALU, .operation = found->operation, .rs1 = f.rs1};
    op.has_immediate = f.opcode == OP_IMM;
    op.rd = f.opcode == BRANCH ? 0 : f.rd;
    op.rs2 = op.has_immediate ? 0 : f.rs2;
    op.immediate = op.has_immediate ? f.i_immediate : 0;
    if (f.opcode == BRANCH) {
        op.kind = OP_BRANCH;
        op.target = address + branch_offset(word);
    } else if (f.opcode == OP_IMM && f.funct3 == 0 && f.rs1 == 0) {
        op.kind = OP_CONSTANT;
    }
    return op;
}

static guest_op direct_transfer(uint8_t link, uint32_t target_address)
{
    if (link > PIM_RA)
        return (guest_op){.kind = OP_ILLEGAL};
    return (guest_op){.kind = link ? OP_CALL : OP_JUMP, .target = target_address};
}

static guest_op indirect_transfer(fields f)
{
    guest_op op = {.kind = OP_JUMP_INDIRECT, .rs1 = f.rs1, .immediate = f.i_immediate};
    if (f.rd > PIM_RA || f.funct3 != 0)
        op = (guest_op){.kind = OP_ILLEGAL};
    else if (f.rd == PIM_RA)
        op.kind = OP_CALL_INDIRECT;
    else if (f.rs1 == PIM_RA && op.immediate == 0)
        op.kind = OP_RETURN;
    return op;
}

/* Leaves an address in `target`. A far call is an auipc and a jalr, which become one. */
static guest_op decode_word(uint32_t word, uint32_t address, guest_op *previous)
{
    fields f = split(word);
    switch (f.opcode) {
    case LUI:
        return (guest_op){.kind = OP_CONSTANT, .rd = f.rd, .immediate = word & ~0xfffu};
    case AUIPC:
        return (guest_op){.kind = OP_CONSTANT,
                          .detail = AUIPC,
                          .rd = f.rd,
                          .immediate = address + (word & ~0xfffu)};
    case JAL:
        return direct_transfer(f.rd, address + jump_offset(word));
    case JALR:
        if (previous && previous->kind == OP_CONSTANT && previous->detail == AUIPC &&
            previous->rd == f.rs1) {
            previous->kind = OP_NOTHING;
            previous->rd = 0;
            previous->detail = 0;
            return direct_transfer(f.rd, previous->immediate + f.i_immediate);
        }
        return indirect_transfer(f);
    case FENCE:
        return (guest_op){.kind = OP_NOTHING};
    case LOAD:
    case STORE:
        return decode_access(f);
    case CUSTOM_0:
        return f.funct3 >= PIM_MARK_HELPER ? decode_mark(f) : decode_request(f);
    case CUSTOM_1:
        return decode_request(f);
    case CUSTOM_2:
        return decode_added(f);
    default:
        return decode_listed(word, address);
    }
}

/* Turns the address in `target` into a position, and refuses what compiled C never does. */
static void resolve_target(const guest_program *program, const guest_function *function,
                           guest_op *op)
{
    uint32_t position = (op->target - PIM_GUEST_IRAM) / 4;
    bool exists = op->target % 4 == 0 && position < program->op_count;
    bool inside = exists && position >= function->begin && position < function->end;
    bool starts_function =
        exists && program->functions[program->ops[position].function].begin == position;
    op->target = position;
    if (op->kind == OP_JUMP && !inside)
        op->kind = OP_TAIL_CALL;
    if (op->kind == OP_JUMP || op->kind == OP_BRANCH ? !inside : !starts_function)
        *op = (guest_op){.kind = OP_ILLEGAL};
}

void guest_decode(guest_program *program, const guest_function *function, const uint8_t *code)
{
    for (uint32_t i = function->begin; i < function->end; i++) {
        uint32_t word;
        memcpy(&word, code + (size_t)i * 4, sizeof word);
        guest_op op =
            decode_word(word, guest_address(i), i > function->begin ? &program->ops[i - 1] : NULL);
        if (op.kind == OP_BRANCH || op.kind == OP_JUMP || op.kind == OP_CALL)
            resolve_target(program, function, &op);
        op.function = program->ops[i].function;
        program->ops[i] = op;
    }
}
