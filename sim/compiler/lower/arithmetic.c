/* The arithmetic for which a DPU has better or other instructions than RV32: narrow products,
 * products by constants, and comparisons, shifts and masks of 64 bits. */
#include "sim/compiler/factor.h"
#include "sim/compiler/lower/lower.h"
#include "sim/device/engine/pim_engine.h"

/* What __udivmodsi4 adds to a division, to return the remainder too. */
#define REMAINDER_INSTRUCTIONS 7

typedef struct halves {
    const char *low, *high;
} halves;

static bool is_wide(ir_module *module, const char *operand)
{
    return same(ir_type(module, operand), "i64");
}

static halves split(ir_module *module, const char *value)
{
    const char *low = ir_emit(module, NULL, "trunc i64 %s to i32", value);
    const char *shifted = ir_emit(module, NULL, "lshr i64 %s, 32", value);
    return (halves){low, ir_emit(module, NULL, "trunc i64 %s to i32", shifted)};
}

static void join(ir_module *module, const char *result, halves value)
{
    const char *low = ir_emit(module, NULL, "zext i32 %s to i64", value.low);
    const char *high = ir_emit(module, NULL, "zext i32 %s to i64", value.high);
    ir_emit(module, result, "or i64 %s, %s", low, ir_emit(module, NULL, "shl i64 %s, 32", high));
}

/* One of the operations that pim_operations.h adds to RV32. */
static const char *operate(ir_module *module, const char *result, enum pim_operation operation,
                           const char *a, const char *b, const char *c)
{
    unsigned number = operation - PIM_FIRST_ADDED_OPERATION;
    return ir_emit(module, result,
                   "call i32 asm \".insn r 0x5b, %u, %u, $0, ${1:z}, ${2:z}, ${3:z}\", "
                   "\"=r,rJ,rJ,rJ\"(i32 %s, i32 %s, i32 %s) nounwind readnone",
                   number % 8, number / 8, a, b, c);
}

/* ---- Products ---- */

/* The bits of the value that `value` was widened from, or 32. */
static unsigned source_bits(ir_module *module, const char *value)
{
    ir_instruction source = ir_definition(module, value);
    if (!same(source.opcode, "zext") && !same(source.opcode, "sext"))
        return 32;
    const char *type = ir_type(module, source.operands[0]);
    return same(type, "i1") || same(type, "i8") ? 8 : same(type, "i16") ? 16 : 32;
}

/* RV32 gets a remainder from its quotient by a product. A DPU's division gives both. */
static bool undoes_division(ir_module *module, const char *quotient, const char *divisor)
{
    ir_instruction source = ir_definition(module, quotient);
    const char *used = source.operands[1];
    return (same(source.opcode, "udiv") || same(source.opcode, "sdiv")) &&
           same(used + (*used == '-'), divisor + (*divisor == '-'));
}

const char *emit_shifts(ir_module *module, const char *result, const char *type, const char *value,
                        int64_t constant)
{
    constant_factor factor = factor_of(constant);
    const char *sum = "0";
    for (unsigned bit = 0; bit < 64; bit++)
        if ((factor.added | factor.subtracted) >> bit & 1)
            sum = ir_emit(module, NULL, "%s %s %s, %s", factor.added >> bit & 1 ? "add" : "sub",
                          type, sum, ir_emit(module, NULL, "shl %s %s, %u", type, value, bit));
    return ir_emit(module, result, "%s %s 0, %s", constant < 0 ? "sub" : "add", type, sum);
}

static void multiply_narrow(ir_module *module, const ir_instruction *product, const char *type,
                            enum pim_operation operation)
{
    const char *a = ir_value(product->operands[0]), *b = product->operands[1];
    if (same(type, "i32")) {
        operate(module, product->result, operation, a, b, "0");
        return;
    }
    a = ir_emit(module, NULL, "zext %s %s to i32", type, a);
    b = ir_emit(module, NULL, "zext %s %s to i32", type, b);
    ir_emit(module, product->result, "trunc i32 %s to %s",
            operate(module, NULL, operation, a, b, "0"), type);
}

static bool lower_product(ir_module *module, const ir_instruction *product)
{
    const char *type = ir_type(module, product->operands[0]);
    const char *a = ir_value(product->operands[0]), *b = product->operands[1];
    int64_t constant;
    if (same(type, "i32") && (undoes_division(module, a, b) || undoes_division(module, b, a))) {
        ir_emit(module, product->result,
                "call i32 asm \".insn i 0x0b, %u, x0, x0, %u; .insn r 0x33, 0, 1, $0, $1, $2; "
                ".insn i 0x0b, %u, x0, x0, 0\", \"=r,r,r\"(i32 %s, i32 %s) nounwind readnone",
                PIM_MARK_COST, REMAINDER_INSTRUCTIONS, PIM_MARK_COST_END, a, b);
        return true;
    }
    if (ir_constant(b, &constant)) {
        if ((!same(type, "i32") && !same(type, "i64")) ||
            factor_of(constant).instructions > MOST_SHIFTS)
            return false;
        emit_shifts(module, product->result, type, a, constant);
        return true;
    }
    unsigned bits = same(type, "i8") ? 8 : same(type, "i16") ? 16 : 32;
    if (bits == 32 && !same(type, "i32"))
        return false;
    unsigned a_bits = source_bits(module, a), b_bits = source_bits(module, b);
    unsigned widest = a_bits > b_bits ? a_bits : b_bits;
    bits = widest < bits ? widest : bits;
    if (bits < 32)
        multiply_narrow(module, product, type, bits == 8 ? PIM_OP_mul8 : PIM_OP_mul16);
    return bits < 32;
}

/* ---- 64 bits ---- */

/* A DPU subtracts the low words, and then the high ones with the borrow. For equality it looks at
 * the high words only if the low ones are equal. */
static const char *compare(ir_module *module, const char *result, const char *predicate,
                           const char *left, const char *right)
{
    bool swaps = ends_with(predicate, "gt") || ends_with(predicate, "le");
    halves a = split(module, swaps ? right : left), b = split(module, swaps ? left : right);
    const char *holds;
    if (same(predicate, "eq") || same(predicate, "ne")) {
        holds = operate(module, NULL, PIM_OP_differs, a.high, b.high,
                        operate(module, NULL, PIM_OP_differs_low, a.low, b.low, "0"));
    } else {
        holds = operate(module, NULL, *predicate == 's' ? PIM_OP_less : PIM_OP_below, a.high,
                        b.high, operate(module, NULL, PIM_OP_below_low, a.low, b.low, "0"));
    }
    bool negates = same(predicate, "eq") || (ends_with(predicate, "e") && !same(predicate, "ne"));
    return ir_emit(module, result, "icmp %s i32 %s, 0", negates ? "eq" : "ne", holds);
}

static bool lower_comparison(ir_module *module, const ir_instruction *comparison)
{
    const char *first = comparison->operands[0], *operand = first + strcspn(first, " ") + 1;
    if (!is_wide(module, operand))
        return false;
    compare(module, comparison->result,
            ir_format(module, "%.*s", (int)(operand - first - 1), first), ir_value(operand),
            comparison->operands[1]);
    return true;
}

static bool lower_extremum(ir_module *module, const ir_instruction *call)
{
    const char *name = call->callee;
    if (strlen(name) != strlen("@llvm.smax.i64") ||
        !(ends_with(name, "max.i64") || ends_with(name, "min.i64")))
        return false;
    const char *a = ir_value(call->operands[0]), *b = ir_value(call->operands[1]);
    const char *predicate =
        ir_format(module, "%c%s", name[strlen("@llvm.")], ends_with(name, "max.i64") ? "gt" : "lt");
    ir_emit(module, call->result, "select i1 %s, i64 %s, i64 %s",
            compare(module, NULL, predicate, a, b), a, b);
    return true;
}

static bool lower_shift(ir_module *module, const ir_instruction *shift, enum pim_operation low)
{
    int64_t constant;
    if (ir_constant(shift->operands[1], &constant))
        return false;
    halves value = split(module, ir_value(shift->operands[0]));
    const char *count = ir_emit(module, NULL, "trunc i64 %s to i32", shift->operands[1]);
    const char *low_word = operate(module, NULL, low, value.low, value.high, count);
    join(module, shift->result,
         (halves){low_word, operate(module, NULL, low + 1, value.low, value.high, count)});
    return true;
}

static void charge_instruction(ir_module *module)
{
    ir_emit(module, "",
            "call void asm sideeffect \".insn i 0x0b, %u, x0, x0, 1; .insn i 0x0b, %u, x0, x0, "
            "0\", \"\"()",
            PIM_MARK_COST, PIM_MARK_COST_END);
}

static bool has_plain_half(ir_module *module, const char *value)
{
    int64_t constant;
    if (!ir_constant(value, &constant))
        return same(ir_definition(module, value).opcode, "zext");
    int32_t low = (int32_t)constant, high = (int32_t)(constant >> 32);
    return constant != UINT32_MAX && (low == 0 || low == -1 || high == 0 || high == -1);
}

/* RV32 does nothing for a word that is known to be 0. A DPU clears it, unless a load does, and then
 * masks it like any other. */
static void charge_plain_halves(ir_module *module, const ir_instruction *instruction)
{
    const char *opcode = instruction->opcode, *first = instruction->operands[0];
    if (same(opcode, "zext") && ends_with(first, " to i64")) {
        if (!same(ir_definition(module, ir_name_at(module, ir_value(first))).opcode, "load"))
            charge_instruction(module);
    } else if (is_wide(module, first) &&
               (same(opcode, "and") || same(opcode, "or") || same(opcode, "xor")) &&
               (has_plain_half(module, ir_value(first)) ||
                has_plain_half(module, instruction->operands[1]))) {
        charge_instruction(module);
    }
}

bool lower_arithmetic(ir_module *module, const ir_instruction *instruction)
{
    const char *opcode = instruction->opcode;
    if (same(opcode, "mul"))
        return lower_product(module, instruction);
    if (same(opcode, "icmp"))
        return lower_comparison(module, instruction);
    if (starts_with(instruction->callee, "@llvm."))
        return lower_extremum(module, instruction);
    charge_plain_halves(module, instruction);
    if (!is_wide(module, instruction->operands[0]))
        return false;
    return (same(opcode, "shl") && lower_shift(module, instruction, PIM_OP_shl_low)) ||
           (same(opcode, "lshr") && lower_shift(module, instruction, PIM_OP_lshr_low)) ||
           (same(opcode, "ashr") && lower_shift(module, instruction, PIM_OP_ashr_low));
}
