/* A program's instructions as a table. A run that is checked or profiled interprets these, in
 * sim/stepper, in place of the translated code. Both count alike, and give way at the same points.
 */
#ifndef PIM_STEPS_H
#define PIM_STEPS_H

#include <stdint.h>

/* A step's code is an enum pim_operation, which is less than 64, or one of these. */
enum pim_step_code {
    PIM_STEP_NOTHING = 64,
    PIM_STEP_CONSTANT,
    PIM_STEP_GLOBAL, /* a constant that points to the variable at `target` */
    PIM_STEP_LOCAL,  /* rs1 points to a variable of `immediate` bytes, with name number `target` */
    PIM_STEP_LOAD_WORD,
    PIM_STEP_LOAD,
    PIM_STEP_LOAD_SIGNED,
    PIM_STEP_STORE_WORD,
    PIM_STEP_STORE,
    PIM_STEP_JUMP,
    PIM_STEP_SWITCH, /* a jump to rs1 + immediate: to one of its function's cases, or a tail call */
    PIM_STEP_CALL,   /* to rs1 + immediate */
    PIM_STEP_TAIL_CALL,
    PIM_STEP_RETURN,
    PIM_STEP_REQUEST,
    PIM_STEP_HELPER, /* whose arguments fill `target` registers */
    PIM_STEP_ILLEGAL
};

typedef struct pim_step_row {
    uint8_t code, rd, rs1, rs2, rs3;
    uint8_t detail; /* of a trap, or the request */
    uint16_t cost : 14, starts_line : 1, is_case : 1;
    uint32_t immediate; /* added to rs2 for an operation, and to rs1 for an address */
    uint32_t target;    /* the position to which it jumps */
} pim_step_row;

#endif
