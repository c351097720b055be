/* RV32I, the bit operations of Zbb, which a DPU has too, and the instructions of
 * pim_instructions.h. */
#include <string.h>

#include "sim/compiler/guest.h"
#include "sim/support/error.h"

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
    BRANCH = 0x63,
    JALR = 0x67,
    JAL = 0x6f
};

/* Which fields tell an instruction from the others. */
#define BY_FUNCT3(opcode, funct3) 0x0000707fu, (funct3) << 12 | (opcode)
#define BY_FUNCT7(opcode, funct3, funct7) 0xfe00707fu, (funct7) << 25 | (funct3) << 12 | (opcode)
#define BY_FUNCT12(opcode, funct3, funct12) 0xfff0707fu, (funct12) << 20 | (funct3) << 12 | (opcode)

#define SIGNED_LESS "(int32_t)a < (int32_t)b"
#define SHIFT_SIGNED "(uint32_t)((int32_t)a >> (b & 31))"

typedef struct form {
    uint32_t mask, match;
    const char *name, *meaning;
} form;

static const form forms[] = {
    {BY_FUNCT7(OP, 0, 0x00), "add", "a + b"},
    {BY_FUNCT7(OP, 0, 0x20), "sub", "a - b"},
    {BY_FUNCT7(OP, 1, 0x00), "sll", "a << (b & 31)"},
    {BY_FUNCT7(OP, 2, 0x00), "slt", SIGNED_LESS},
    {BY_FUNCT7(OP, 3, 0x00), "sltu", "a < b"},
    {BY_FUNCT7(OP, 4, 0x00), "xor", "a ^ b"},
    {BY_FUNCT7(OP, 5, 0x00), "srl", "a >> (b & 31)"},
    {BY_FUNCT7(OP, 5, 0x20), "sra", SHIFT_SIGNED},
    {BY_FUNCT7(OP, 6, 0x00), "or", "a | b"},
    {BY_FUNCT7(OP, 7, 0x00), "and", "a & b"},
    {BY_FUNCT3(OP_IMM, 0), "add", "a + b"},
    {BY_FUNCT3(OP_IMM, 2), "slt", SIGNED_LESS},
    {BY_FUNCT3(OP_IMM, 3), "sltu", "a < b"},
    {BY_FUNCT3(OP_IMM, 4), "xor", "a ^ b"},
    {BY_FUNCT3(OP_IMM, 6), "or", "a | b"},
    {BY_FUNCT3(OP_IMM, 7), "and", "a & b"},
    {BY_FUNCT7(OP_IMM, 1, 0x00), "sll", "a << (b & 31)"},
    {BY_FUNCT7(OP_IMM, 5, 0x00), "srl", "a >> (b & 31)"},
    {BY_FUNCT7(OP_IMM, 5, 0x20), "sra", SHIFT_SIGNED},

    {BY_FUNCT7(OP, 7, 0x20), "andn", "a & ~b"},
    {BY_FUNCT7(OP, 6, 0x20), "orn", "a | ~b"},
    {BY_FUNCT7(OP, 4, 0x20), "xnor", "~(a ^ b)"},
    {BY_FUNCT7(OP, 4, 0x05), "min", SIGNED_LESS " ? a : b"},
    {BY_FUNCT7(OP, 5, 0x05), "minu", "a < b ? a : b"},
    {BY_FUNCT7(OP, 6, 0x05), "max", SIGNED_LESS " ? b : a"},
    {BY_FUNCT7(OP, 7, 0x05), "maxu", "a < b ? b : a"},
    {BY_FUNCT7(OP, 1, 0x30), "rol", "__builtin_rotateleft32(a, b)"},
    {BY_FUNCT7(OP, 5, 0x30), "ror", "__builtin_rotateright32(a, b)"},
    {BY_FUNCT7(OP_IMM, 5, 0x30), "ror", "__builtin_rotateright32(a, b)"},
    {BY_FUNCT12(OP_IMM, 1, 0x600), "clz", "a ? __builtin_clz(a) : 32"},
    {BY_FUNCT12(OP_IMM, 1, 0x601), "ctz", "a ? __builtin_ctz(a) : 32"},
    {BY_FUNCT12(OP_IMM, 1, 0x602), "cpop", "__builtin_popcount(a)"},
    {BY_FUNCT12(OP_IMM, 1, 0x604), "sext.b", "(int8_t)a"},
    {BY_FUNCT12(OP_IMM, 1, 0x605), "sext.h", "(int16_t)a"},
    {BY_FUNCT12(OP, 4, 0x080), "zext.h", "(uint16_t)a"},
    {BY_FUNCT12(OP_IMM, 5, 0x698), "rev8", "__builtin_bswap32(a)"},
    {BY_FUNCT12(OP_IMM, 5, 0x287), "orc.b", "or_combine(a)"},

    {BY_FUNCT3(LOAD, 0), "lb", "int8_t"},
    {BY_FUNCT3(LOAD, 1), "lh", "int16_t"},
    {BY_FUNCT3(LOAD, 2), "lw", "uint32_t"},
    {BY_FUNCT3(LOAD, 4), "lbu", "uint8_t"},
    {BY_FUNCT3(LOAD, 5), "lhu", "uint16_t"},
    {BY_FUNCT3(STORE, 0), "sb", "uint8_t"},
    {BY_FUNCT3(STORE, 1), "sh", "uint16_t"},
    {BY_FUNCT3(STORE, 2), "sw", "uint32_t"},

    {BY_FUNCT3(BRANCH, 0), "beq", "a == b"},
    {BY_FUNCT3(BRANCH, 1), "bne", "a != b"},
    {BY_FUNCT3(BRANCH, 4), "blt", SIGNED_LESS},
    {BY_FUNCT3(BRANCH, 5), "bge", "(int32_t)a >= (int32_t)b"},
    {BY_FUNCT3(BRANCH, 6), "bltu", "a < b"},
    {BY_FUNCT3(BRANCH, 7), "bgeu", "a >= b"},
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

static guest_op decode_custom(fields f)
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
    } else if (f.opcode == CUSTOM_0 && f.funct3 == 2 && f.i_immediate < PIM_HELPER_COUNT) {
        return (guest_op){.kind = OP_HELPER, .detail = f.i_immediate};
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
    guest_op op = {.kind = OP_ALU, .name = found->name, .meaning = found->meaning, .rs1 = f.rs1};
    op.has_immediate = f.opcode != OP && f.opcode != BRANCH;
    op.rd = f.opcode == STORE || f.opcode == BRANCH ? 0 : f.rd;
    op.rs2 = f.opcode == LOAD || f.opcode == OP_IMM ? 0 : f.rs2;
    if (op.has_immediate)
        op.immediate = f.opcode == STORE ? f.s_immediate : f.i_immediate;
    if (f.opcode == LOAD || f.opcode == STORE) {
        op.kind = f.opcode == LOAD ? OP_LOAD : OP_STORE;
        op.detail = f.funct3 & 3;
    } else if (f.opcode == BRANCH) {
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
                          .name = "auipc",
                          .rd = f.rd,
                          .immediate = address + (word & ~0xfffu)};
    case JAL:
        return direct_transfer(f.rd, address + jump_offset(word));
    case JALR:
        if (previous && strcmp(previous->name, "auipc") == 0 && previous->rd == f.rs1) {
            previous->kind = OP_NOTHING;
            previous->rd = 0;
            return direct_transfer(f.rd, previous->immediate + f.i_immediate);
        }
        return indirect_transfer(f);
    case FENCE:
        return (guest_op){.kind = OP_NOTHING};
    case CUSTOM_0:
    case CUSTOM_1:
        return decode_custom(f);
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
        exists && program->functions[program->ops[position].origin.function].begin == position;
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
        if (!op.name)
            op.name = "";
        op.origin = program->ops[i].origin;
        program->ops[i] = op;
    }
}
