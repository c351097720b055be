/* The stage between clang's optimiser and its code generator. The IR still has address spaces and
 * the widths of values, which RV32 code has lost, so this is where a program is made to do what
 * UPMEM's code generator would have it do. */
#ifndef SIM_COMPILER_LOWER_LOWER_H
#define SIM_COMPILER_LOWER_LOWER_H

#include "sim/compiler/lower/ir.h"

typedef struct lowering {
    bool typed_pointers, checked, warns;
    uint32_t stamp;               /* of stamp.h */
    pim_message foreign_assembly; /* a result: the first line with assembly that is not pimcc's */
} lowering;

/* Rewrites a file of IR in place. */
pim_error lower_file(const char *path, lowering *how, pim_message *why);

/* Writes the product of a value and a constant as shifts and additions, as ir_emit would. */
const char *emit_shifts(ir_module *module, const char *result, const char *type, const char *value,
                        int64_t constant);

/* The passes, in order. */
ir_pass warn_of_refusals, lower_casts, lower_stack, lower_block_operations, lower_indexing,
    lower_arithmetic, lower_accesses;

#endif
