/* A macro for each form of each DPU instruction: __builtin_OPERATION_FORM(operands). Immediates and
 * conditions are strings. One that computes a value from its operands works, and costs one
 * instruction. One that jumps, or that uses the flags of the instruction before, is an error.
 *
 * An operation is RV32 assembly that takes %[a] and %[b] to %[x], and may change all three and
 * %[t]. sim/sdk/built_ins.awk lists the forms of each, and so writes pim_built_in_names.h.
 */
#ifndef BUILT_INS_H
#define BUILT_INS_H

#include <defs.h>
#include <pim_instructions.h>
#include <pim_lacking.h>

/* clang-format off */

/* ---- Operations ---- */

#define __PIM_OF_BOTH(instruction) instruction " %[x], %[a], %[b]\n"
#define __PIM_NOT(operand) "not %[" #operand "], %[" #operand "]\n"

#define __PIM_add __PIM_OF_BOTH("add")
#define __PIM_sub __PIM_OF_BOTH("sub")
#define __PIM_rsub "mv %[t], %[a]\n mv %[a], %[b]\n mv %[b], %[t]\n" __PIM_sub
#define __PIM_and __PIM_OF_BOTH("and")
#define __PIM_or __PIM_OF_BOTH("or")
#define __PIM_xor __PIM_OF_BOTH("xor")
#define __PIM_nand __PIM_and __PIM_NOT(x)
#define __PIM_nor __PIM_or __PIM_NOT(x)
#define __PIM_nxor __PIM_xor __PIM_NOT(x)
#define __PIM_andn __PIM_NOT(a) __PIM_and
#define __PIM_orn __PIM_NOT(a) __PIM_or

/* With a 1, ones are shifted in. With an x, the result is the bits that were shifted out. */
#define __PIM_lsl __PIM_OF_BOTH("sll")
#define __PIM_lsr __PIM_OF_BOTH("srl")
#define __PIM_asr __PIM_OF_BOTH("sra")
#define __PIM_rol __PIM_OF_BOTH("rol")
#define __PIM_ror __PIM_OF_BOTH("ror")
#define __PIM_lslx "srli %[a], %[a], 1\n" __PIM_NOT(b) __PIM_lsr
#define __PIM_lsrx "slli %[a], %[a], 1\n" __PIM_NOT(b) __PIM_lsl
#define __PIM_WITH_ONES(shift) __PIM_NOT(a) shift __PIM_NOT(x)
#define __PIM_lsl1 __PIM_WITH_ONES(__PIM_lsl)
#define __PIM_lsr1 __PIM_WITH_ONES(__PIM_lsr)
#define __PIM_lsl1x __PIM_WITH_ONES(__PIM_lslx)
#define __PIM_lsr1x __PIM_WITH_ONES(__PIM_lsrx)

/* These shift %[b] by %[t] first. */
#define __PIM_lsl_add "sll %[b], %[b], %[t]\n" __PIM_add
#define __PIM_lsl_sub "sll %[b], %[b], %[t]\n" __PIM_sub
#define __PIM_lsr_add "srl %[b], %[b], %[t]\n" __PIM_add
#define __PIM_rol_add "rol %[b], %[b], %[t]\n" __PIM_add

/* A signed or unsigned byte, the low one or the next. */
#define __PIM_BYTE(operand, up, down) \
    "slli %[" #operand "], %[" #operand "], " #up "\n" #down " %[" #operand "], %[" #operand "], 24\n"
#define __PIM_BYTE_sl(operand) __PIM_BYTE(operand, 24, srai)
#define __PIM_BYTE_sh(operand) __PIM_BYTE(operand, 16, srai)
#define __PIM_BYTE_ul(operand) __PIM_BYTE(operand, 24, srli)
#define __PIM_BYTE_uh(operand) __PIM_BYTE(operand, 16, srli)
#define __PIM_mul(left, right) __PIM_BYTE_##left(a) __PIM_BYTE_##right(b) \
    ".insn r 0x33, 0, 1, %[x], %[a], %[b]\n"

#define __PIM_clz "clz %[x], %[a]\n"
#define __PIM_clo __PIM_NOT(a) __PIM_clz
#define __PIM_cls "srai %[t], %[a], 31\n xor %[a], %[a], %[t]\n" __PIM_clz "addi %[x], %[x], -1\n"
#define __PIM_cao "cpop %[x], %[a]\n"
#define __PIM_extsb "sext.b %[x], %[a]\n"
#define __PIM_extsh "sext.h %[x], %[a]\n"
#define __PIM_extub "andi %[x], %[a], 255\n"
#define __PIM_extuh "zext.h %[x], %[a]\n"

/* A byte is 1 where those of the operands are equal. */
#define __PIM_cmpb4 __PIM_xor \
    "li %[t], 0x7f7f7f7f\n and %[a], %[x], %[t]\n add %[a], %[a], %[t]\n or %[x], %[x], %[a]\n" \
    "or %[x], %[x], %[t]\n" __PIM_NOT(x) "srli %[x], %[x], 7\n"

/* ---- Conditions, which make the result 0 or 1 ---- */

#define __PIM_IF(text, value, assembly) ".ifc " text "," value "\n" assembly "\n.else\n"
#define __PIM_EITHER(condition, holds, fails, test, otherwise) \
    __PIM_IF(condition, holds, test) __PIM_IF(condition, fails, test "\n xori %[x], %[x], 1") \
    otherwise ".endif\n.endif\n"

#define __PIM_NO_CONDITION(condition) \
    ".error \"pimcc lacks the condition " condition " here: " __PIM_NEEDS_ASSEMBLY "\"\n"
#define __PIM_ZERO_OR(condition, otherwise) __PIM_EITHER(condition, "z", "nz", "seqz %[x], %[x]", otherwise)
#define __PIM_TEST(condition) __PIM_ZERO_OR(condition, __PIM_NO_CONDITION(condition))

/* After a subtraction. `source` holds the instruction's first register. */
#define __PIM_COMPARE(condition, source) __PIM_ZERO_OR(condition, \
    __PIM_EITHER(condition, "eq", "neq", "seqz %[x], %[x]", \
    __PIM_EITHER(condition, "mi", "pl", "sltz %[x], %[x]", \
    __PIM_EITHER(condition, "sz", "snz", "seqz %[x], %[" #source "]", \
    __PIM_EITHER(condition, "smi", "spl", "sltz %[x], %[" #source "]", \
    __PIM_EITHER(condition, "ltu", "geu", "sltu %[x], %[a], %[b]", \
    __PIM_EITHER(condition, "gtu", "leu", "sltu %[x], %[b], %[a]", \
    __PIM_EITHER(condition, "lts", "ges", "slt %[x], %[a], %[b]", \
    __PIM_EITHER(condition, "gts", "les", "slt %[x], %[b], %[a]", \
    __PIM_EITHER(condition, "ov", "nov", \
        "xor %[x], %[x], %[a]\n xor %[t], %[a], %[b]\n and %[x], %[x], %[t]\n sltz %[x], %[x]", \
    __PIM_IF(condition, "true", "li %[x], 1") __PIM_NO_CONDITION(condition) ".endif\n"))))))))))

/* ---- Loads and stores, at %[a] + %[t] ---- */

#define __PIM_IF_BIG(endian, assembly) __PIM_IF(endian, "!big", assembly) ".endif\n"
#define __PIM_ADDRESS(offset) "li %[t], " offset "\n add %[a], %[a], %[t]\n"
#define __PIM_LOAD(instruction, endian, down) instruction " %[x], 0(%[a])\n" \
    __PIM_IF_BIG(endian, "rev8 %[x], %[x]\n" down)
#define __PIM_lbs(endian) "lb %[x], 0(%[a])\n"
#define __PIM_lbu(endian) "lbu %[x], 0(%[a])\n"
#define __PIM_lhs(endian) __PIM_LOAD("lh", endian, "srai %[x], %[x], 16")
#define __PIM_lhu(endian) __PIM_LOAD("lhu", endian, "srli %[x], %[x], 16")
#define __PIM_lw(endian) __PIM_LOAD("lw", endian, "")
#define __PIM_ld(endian) "lw %[x], 0(%[a])\n lw %[t], 4(%[a])\n" \
    __PIM_IF_BIG(endian, "rev8 %[b], %[x]\n rev8 %[x], %[t]\n mv %[t], %[b]")

/* The value is %[b], with %[x] above it. */
#define __PIM_sb(endian) "sb %[b], 0(%[a])\n"
#define __PIM_sh(endian) __PIM_IF_BIG(endian, "rev8 %[b], %[b]\n srli %[b], %[b], 16") "sh %[b], 0(%[a])\n"
#define __PIM_sw(endian) __PIM_IF_BIG(endian, "rev8 %[b], %[b]") "sw %[b], 0(%[a])\n"
#define __PIM_sd(endian) __PIM_IF_BIG(endian, "rev8 %[t], %[b]\n rev8 %[b], %[x]\n mv %[x], %[t]") \
    "sw %[b], 0(%[a])\n sw %[x], 4(%[a])\n"

/* ---- Operands and results ---- */

#define __PIM_REGISTER(operand) "mv %[" #operand "], %z[given_" #operand "]\n"
#define __PIM_IMMEDIATE(operand, text) "li %[" #operand "], " text "\n"

/* The bits of an operand, of whatever type, in one register. */
#define __PIM_WORD(value) __builtin_choose_expr(sizeof(1 ? (value) : 0) > 4, (unsigned)(value), 1 ? (value) : 0)

#define __PIM_RUN(qualifier, clobber, low, high, assembly, first, second, third) \
    __asm__ qualifier(PIM_COSTING(1, assembly) \
        : [x] "=&r"(low), [t] "=&r"(high), [a] "=&r"(a_), [b] "=&r"(b_) \
        : [given_a] "rJ"(__PIM_WORD(first)), [given_b] "rJ"(__PIM_WORD(second)), [given_x] "rJ"(third) \
        : clobber)

#define __PIM_TO_WORD(qualifier, clobber, result, assembly, first, second) \
    do { \
        unsigned t_, a_, b_; \
        __PIM_RUN(qualifier, clobber, result, t_, assembly, first, second, 0); \
    } while (0)

#define __PIM_TO_PAIR(qualifier, clobber, result, assembly, first, second) \
    do { \
        unsigned x_, t_, a_, b_; \
        __PIM_RUN(qualifier, clobber, x_, t_, assembly, first, second, 0); \
        (result) = (__typeof__(result))((unsigned long long)t_ << 32 | x_); \
    } while (0)

#define __PIM_SIGNED "srai %[t], %[x], 31\n"
#define __PIM_UNSIGNED "li %[t], 0\n"

#define __PIM_STORE(assembly, address, value, high) \
    do { \
        unsigned x_, t_, a_, b_; \
        __PIM_RUN(volatile, "memory", x_, t_, assembly, address, value, high); \
    } while (0)

/* clang-format on */

#define __builtin_nop_() __asm__ volatile(PIM_COSTING(1, ""))
#define __builtin_fault_i(number) halt()

/* The counter's value over 16. A configuration is the mode, times 2, plus 1 to reset it. */
#define __PIM_time(configuration)                                                                  \
    PIM_ISSUE(PIM_REQUEST_COUNTER, (unsigned)(configuration) >> 1 & 3, (unsigned)(configuration)&1)

#include <pim_built_in_names.h>

#endif
