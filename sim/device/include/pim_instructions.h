/* What a DPU can do and RV32 cannot, as instructions in RISC-V's two custom opcodes. The device
 * headers emit them, pimcc translates them, and the simulator carries them out. */
#ifndef PIM_INSTRUCTIONS_H
#define PIM_INSTRUCTIONS_H

/* Operations that hand control to the tasklet scheduler. */
enum pim_request {
    PIM_REQUEST_READ,    /* WRAM address, MRAM address, bytes */
    PIM_REQUEST_WRITE,   /* likewise */
    PIM_REQUEST_LOCK,    /* lock */
    PIM_REQUEST_TRYLOCK, /* lock; gives 1 if it was free */
    PIM_REQUEST_UNLOCK,  /* lock */
    PIM_REQUEST_BARRIER, /* address of a barrier_t */
    PIM_REQUEST_SLEEP,   /* until a wake, which may have come first */
    PIM_REQUEST_WAKE,    /* tasklet */
    PIM_REQUEST_COUNTER, /* an enum pim_counting, reset; gives a sixteenth of the count */
    PIM_REQUEST_EXIT,
    PIM_REQUEST_COUNT
};

enum pim_counting { PIM_COUNT_SAME, PIM_COUNT_CYCLES, PIM_COUNT_INSTRUCTIONS, PIM_COUNT_NOTHING };

/* Marks for the translator, by their funct3 in `.insn i 0x0b, mark, rd, rs1, value`. */
enum pim_mark {
    PIM_MARK_HELPER = 2, /* the body of a helper's stub */
    PIM_MARK_MRAM,     /* rd = the __mram_ptr in rs1, for an access: instructions << 3 | size - 1 */
    PIM_MARK_VARIABLE, /* rd = rs1, the address of a variable on the stack */
    PIM_MARK_COST,     /* all up to the next mark takes a DPU `value` instructions */
    PIM_MARK_COST_END,
    PIM_MARK_WIDE /* 1 before a load or store of 64 bits, and 0 after it */
};

/* The template of an asm statement that is charged `instructions`, whatever it holds. That may
 * include a product, as `.insn r 0x33, 0, 1, rd, rs1, rs2`. */
#define PIM_COSTING(instructions, assembly)                                                        \
    ".insn i 0x0b, 5, x0, x0, " #instructions "\n" assembly "\n.insn i 0x0b, 6, x0, x0, 0"

#define PIM_ISSUE(request, first, second)                                                          \
    __extension__({                                                                                \
        unsigned result_;                                                                          \
        __asm__ volatile(".insn r 0x0b, 0, %3, %0, %z1, %z2"                                       \
                         : "=r"(result_)                                                           \
                         : "rJ"(first), "rJ"(second), "i"(request)                                 \
                         : "memory");                                                              \
        result_;                                                                                   \
    })

/* As on a DPU, a constant length is part of the instruction, and any other costs more. */
#define PIM_DMA(request, wram, mram, bytes)                                                        \
    do {                                                                                           \
        if (__builtin_constant_p(bytes) && (bytes) % 8 == 0 && (bytes) <= 2048)                    \
            __asm__ volatile(".insn s 0x2b, %3, %1, %2(%0)"                                        \
                             :                                                                     \
                             : "r"(wram), "r"(mram), "i"((bytes) / 8), "i"(request)                \
                             : "memory");                                                          \
        else                                                                                       \
            __asm__ volatile(".insn r 0x0b, 1, %3, %2, %0, %1"                                     \
                             :                                                                     \
                             : "r"(wram), "r"(mram), "r"(bytes), "i"(request)                      \
                             : "memory");                                                          \
    } while (0)

#endif
