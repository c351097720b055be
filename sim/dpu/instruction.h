/* One instruction of a DPU, decoded.
 *
 * The specification is disasm.py (encodings) and isa.py (meanings) of UPMEM's SDK. Its 973 forms
 * differ in four ways that are independent here: the operation, the operands, the destination and
 * the use of a condition.
 */
#ifndef SIM_DPU_INSTRUCTION_H
#define SIM_DPU_INSTRUCTION_H

#include <stdbool.h>
#include <stdint.h>

/* Registers 0 to 23 can be written. In a pair, the even one holds the high word. */
enum dpu_register {
    DPU_STACK_POINTER = 22,
    DPU_RETURN_ADDRESS,
    DPU_ZERO,
    DPU_ONE,
    DPU_ALL_ONES,
    DPU_SIGN_BIT,
    DPU_ID,
    DPU_ID2,
    DPU_ID4,
    DPU_ID8
};

/* a is ra, and b is rb plus the immediate: a form has one of the two, and the other is zero. */
typedef enum dpu_operation {
    DPU_INVALID,

    /* Those that give a word, and can test it. The first six also give a carry. */
    DPU_ADD,
    DPU_ADDC,
    DPU_RSUB, /* b - a */
    DPU_RSUBC,
    DPU_SUB,
    DPU_SUBC,
    DPU_XOR,
    DPU_NXOR,
    DPU_AND,
    DPU_OR,
    DPU_ANDN,
    DPU_ORN,
    DPU_NOR,
    DPU_NAND,
    DPU_ROL,
    DPU_ROR,
    DPU_ASR,
    DPU_LSL,
    DPU_LSLX,
    DPU_LSL1,
    DPU_LSL1X,
    DPU_LSR,
    DPU_LSRX,
    DPU_LSR1,
    DPU_LSR1X,
    DPU_CAO,
    DPU_CLO,
    DPU_CLS,
    DPU_CLZ,
    DPU_EXTUB,
    DPU_EXTSB,
    DPU_EXTUH,
    DPU_EXTSH,
    DPU_CMPB4,
    DPU_MUL,     /* of a byte of a and a byte of b: `detail` has the DPU_MUL_ flags */
    DPU_ROL_ADD, /* b and a shifted by `detail` */
    DPU_LSR_ADD,
    DPU_LSL_ADD,
    DPU_LSL_SUB,

    /* On the pairs rb and rc. The steps shift a by `detail`. */
    DPU_MUL_STEP,
    DPU_DIV_STEP,
    DPU_MOVD,
    DPU_SWAPD,

    /* At a + the immediate. `detail` is log2 of the size. */
    DPU_LOAD,
    DPU_LOAD_SIGNED,
    DPU_STORE,           /* of rb, or of that pair */
    DPU_STORE_IMMEDIATE, /* of `target`, with its sign, or-ed with rb: zero or id */

    DPU_CALL, /* to a + b */
    DPU_NOP,
    DPU_FAULT,
    DPU_HASH, /* the specification does not say what these two compute */
    DPU_SATS,

    /* Those that the scheduler must see. */
    DPU_LDMA,
    DPU_LDMAI,
    DPU_SDMA,
    DPU_ACQUIRE,
    DPU_RELEASE,
    DPU_BOOT,
    DPU_RESUME,
    DPU_CLR_RUN,
    DPU_READ_RUN,
    DPU_STOP,
    DPU_TIME,
    DPU_TIME_CFG
} dpu_operation;

enum { DPU_MUL_B_HIGH = 1, DPU_MUL_A_HIGH = 2, DPU_MUL_B_SIGNED = 4, DPU_MUL_A_SIGNED = 8 };

/* Conditions come in pairs: the odd one is the opposite of the even one. Their numbers are those of
 * the encoding where that has one meaning, and past 31 where a number is used again. */
typedef enum dpu_condition {
    DPU_FALSE,
    DPU_TRUE,
    DPU_Z,
    DPU_NZ,
    DPU_XZ, /* this result and the last one are zero */
    DPU_XNZ,
    DPU_PL = 8,
    DPU_MI,
    DPU_SZ = 12, /* the s is for the source, a */
    DPU_SNZ,
    DPU_SPL,
    DPU_SMI,
    DPU_OV = 18,
    DPU_NOV,
    DPU_LTU,
    DPU_GEU,
    DPU_LTS,
    DPU_GES,
    DPU_LES,
    DPU_GTS,
    DPU_LEU,
    DPU_GTU,
    DPU_XLES,
    DPU_XGTS,
    DPU_XLEU,
    DPU_XGTU,
    DPU_C,
    DPU_NC,
    DPU_CARRY_INTO, /* the bit `detail` */
    DPU_NO_CARRY_INTO,
    DPU_MAX,
    DPU_NMAX,
    DPU_SMALL, /* both factors have no second byte */
    DPU_LARGE,
    DPU_E,
    DPU_O,
    DPU_NSH32, /* bit 5 of the shift */
    DPU_SH32,
    DPU_SE,
    DPU_SO
} dpu_condition;

typedef enum dpu_destination {
    DPU_TO_NOTHING,
    DPU_TO_WORD,
    DPU_TO_UNSIGNED_PAIR, /* extended with zeros */
    DPU_TO_SIGNED_PAIR
} dpu_destination;

typedef struct dpu_instruction {
    uint8_t operation, condition, destination; /* of the enums above */
    uint8_t rc, ra, rb, detail;
    bool sets : 1;       /* the result is whether the condition holds; otherwise that jumps */
    bool big_endian : 1; /* a load or store */
    bool bounded : 1;    /* a pointer has a limit in its high half, and passing that faults */
    uint32_t immediate;
    uint16_t target;
    uint8_t shortcut; /* the interpreter's way to run it */
    uint8_t extra; /* the steps left in a row of them, or a second shortcut to take after a check */
} dpu_instruction;

/* `word` has 48 bits. */
dpu_instruction pim_dpu_decode(uint64_t word);

#endif
