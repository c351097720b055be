/* The contract between the C that pimcc generates and the simulator that runs it.
 *
 * Each function of a program becomes a host function, with the guest's registers in locals. It can
 * be entered at its start, and wherever a tasklet can be suspended. It returns the address at which
 * to go on. A caller that gets back its own return address carries on; on any other it returns that
 * too, so that a suspension unwinds to the scheduler with all its state in the tasklet.
 */
#ifndef PIM_ENGINE_H
#define PIM_ENGINE_H

#include <stdint.h>

#include "../include/pim_instructions.h"
#include "pim_observed.h"
#include "pim_steps.h"

/* Changes whenever anything in this folder or in pim_instructions.h does. */
#define PIM_ENGINE_VERSION 4

/* The guest's address space. WRAM does not start at 0, so that a null pointer is a fault. An
 * __mram_ptr counts from 0, and an access through it adds PIM_GUEST_MRAM. */
#define PIM_GUEST_WRAM 0x00010000u
#define PIM_GUEST_MRAM 0x08000000u
#define PIM_GUEST_IRAM 0x80000000u
#define PIM_GUEST_LOCKS 0xf0000000u

#define PIM_MOST_TASKLETS 24
#define PIM_MOST_LOCKS 256
#define PIM_MOST_CALLERS 512

/* An access at a constant offset from a valid stack pointer goes unchecked, so a module's WRAM is
 * followed by this much memory. */
#define PIM_WRAM_SLACK_BYTES 2112

/* Flags in the low bits of a returned address. */
#define PIM_HAS_REQUEST 1u
#define PIM_UNWINDING 2u

enum pim_register { PIM_RA = 1, PIM_SP = 2, PIM_TP = 4, PIM_A0 = 10, PIM_A1, PIM_A2, PIM_A3 };

enum pim_helper {
#define HELPER(name, iram_instructions, calls) PIM_HELPER_##name,
#include "pim_helpers.h"
#undef HELPER
    PIM_HELPER_COUNT
};

/* For the expressions of pim_operations.h. */
#define PIM_LESS ((int32_t)a < (int32_t)b)
#define PIM_PAIR ((uint64_t)b << 32 | a)

enum pim_operation {
#define OPERATION(name, instructions, iram_instructions, value, surcharge) PIM_OP_##name,
#include "pim_operations.h"
#undef OPERATION
    PIM_OPERATION_COUNT,
    PIM_FIRST_ADDED_OPERATION = PIM_OP_mul8
};

/* __mulsi3 is too common to leave to the simulator. It takes 6 instructions with its return, and
 * one for each bit of the smaller operand. */
#define PIM_PRODUCT_INSTRUCTIONS(a, b) (5 + 32 - __builtin_clz(((a) < (b) ? (a) : (b)) | 1))

/* What translated code leaves to the simulator, without giving up its turn. */
enum pim_trap {
    PIM_TRAP_LOAD,   /* not an aligned address in WRAM */
    PIM_TRAP_STORE,  /* likewise */
    PIM_TRAP_STACK,  /* the stack pointer has left the stack */
    PIM_TRAP_HELPER, /* the detail is an enum pim_helper */
    PIM_TRAP_ILLEGAL,
    PIM_TRAP_MISALIGNED /* an __mram_ptr; the value is the size of the access */
};

/* The detail of a load or store is log2 of its size, and these flags. */
#define PIM_PAIR_FIRST 4u  /* this word and a later one are one access on a DPU */
#define PIM_PAIR_SECOND 8u /* the later one */

/* One constant for a trap's kind, its detail and the position of its instruction. */
#define PIM_TRAP(kind, detail, position) ((uint32_t)(position) << 11 | (detail) << 3 | (kind))

typedef struct pim_context pim_context;
struct pim_context {
    int32_t budget;     /* instructions left in this turn; a loop gives way once it is negative */
    int32_t call_floor; /* a call unwinds to the scheduler when the budget is below this */
    uint32_t wram_units[3]; /* the size of WRAM in bytes, halfwords and words */
    uint32_t stack_low, stack_bytes;
    uint32_t request; /* an enum pim_request, and above 8 bits the register for its result */
    uint32_t operands[3];
    uint32_t loaded; /* the result of PIM_TRAP_LOAD */
    void (*trap)(pim_context *context, uint32_t trap, uint32_t address, uint32_t value);
    uint32_t r[32];
    uint32_t depth; /* of calls. A launch clears only what is above the next field. */
    uint32_t callers[PIM_MOST_CALLERS]; /* the position of each open call, by depth, in a ring */
    pim_observed observed;
};

typedef uint32_t pim_code(pim_context *context, uint8_t *wram, uint32_t label);

/* How to start at an instruction. `code` is NULL where nothing may jump. */
typedef struct pim_entry {
    pim_code *code;
    uint32_t label;
} pim_entry;

typedef struct pim_variable {
    const char *name;
    uint32_t address, size_bytes; /* as the host sees it */
} pim_variable;

/* The initial contents of a range of memory: `given_bytes` of data, then zeros. */
typedef struct pim_contents {
    uint32_t offset, size_bytes, given_bytes;
    const char *data;
} pim_contents;

/* What a program needs of a module. */
typedef struct pim_needs {
    uint32_t tasklets, iram_instructions, wram_bytes, mram_bytes, locks;
} pim_needs;

/* The one symbol that a translated program exports, as "pim_translated". */
typedef struct pim_translation {
    pim_needs needs;
    uint32_t start_address;
    uint32_t clock_offset;                        /* of CLOCKS_PER_SEC in WRAM, or UINT32_MAX */
    uint32_t stack_bounds[PIM_MOST_TASKLETS + 1]; /* WRAM offsets; the heap follows the last */
    pim_contents wram, mram;
    uint32_t instruction_count, variable_count;
    const pim_entry *entries; /* of each instruction */
    const pim_variable *variables;
    const uint8_t *elf; /* the RV32 executable, for its symbols and its debugging information */
    uint32_t elf_bytes;
    uint32_t checked;               /* built with --check */
    const pim_step_row *steps;      /* of each instruction */
    const char *const *local_names; /* for those steps */
    const pim_entry *debug_entries; /* with -g: the same code, slower, for a debugger to follow */
} pim_translation;

#endif
