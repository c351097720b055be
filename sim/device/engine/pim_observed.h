/* How running code tells the checker and the profiler what it does.
 *
 * pimcc writes each program's code once more with the SEE_ macros below, and the interpreter of
 * UPMEM's executables does the same by hand. A run that is neither checked nor profiled uses none
 * of this. In the macros, `t` is the tasklet's context, and rd, rs1 and rs2 are register numbers.
 */
#ifndef PIM_OBSERVED_H
#define PIM_OBSERVED_H

#include <stdint.h>

/* What the checker knows of a 32-bit value. The low half marks the bits that were never written.
 * The high half is a tag: where those bits came from or, if there are none, the object that the
 * value points into. 0 is a plain number. */
typedef uint64_t pim_shadow;

#define PIM_TAG_SHIFT 32
#define PIM_TAG_MIXED 0x3fffffffu /* made from several pointers, so it may point anywhere */

/* How an operation moves the bits of its operands. */
enum pim_flow {
    PIM_FLOW_ADD,
    PIM_FLOW_SUBTRACT,
    PIM_FLOW_AND,
    PIM_FLOW_OR,
    PIM_FLOW_XOR,
    PIM_FLOW_SHIFT_LEFT,
    PIM_FLOW_SHIFT_RIGHT,
    PIM_FLOW_SHIFT_RIGHT_SIGNED,
    PIM_FLOW_ROTATE_LEFT,
    PIM_FLOW_ROTATE_RIGHT,
    PIM_FLOW_EXTEND,      /* of the low b bits of a, with their sign */
    PIM_FLOW_SWAP_BYTES,  /* of a */
    PIM_FLOW_MULTIPLY,    /* the low word of a product */
    PIM_FLOW_EQUAL,       /* gives 0 or 1 */
    PIM_FLOW_LESS,        /* likewise, unsigned */
    PIM_FLOW_LESS_SIGNED, /* likewise */
    PIM_FLOW_OTHER        /* any bit may depend on any other */
};

struct pim_context;

typedef struct pim_hooks {
    void (*line)(struct pim_context *t, uint32_t position, int32_t budget);
    void (*call)(struct pim_context *t, uint32_t position, uint32_t target_address, int32_t budget);
    void (*leave)(struct pim_context *t, int32_t budget);

    /* Only when checking. */
    pim_shadow (*flow)(struct pim_context *t, enum pim_flow flow, uint32_t a, uint32_t b,
                       pim_shadow of_a, pim_shadow of_b);
    pim_shadow (*load)(struct pim_context *t, uint32_t position, uint32_t address, uint32_t bytes,
                       pim_shadow of_address);
    void (*store)(struct pim_context *t, uint32_t position, uint32_t address, uint32_t bytes,
                  pim_shadow of_address, pim_shadow of_value);
    void (*branch)(struct pim_context *t, uint32_t position, pim_shadow of_condition);
    void (*frame)(struct pim_context *t, uint32_t address, uint32_t bytes);
    pim_shadow (*variable)(struct pim_context *t, uint32_t address);
    pim_shadow (*local)(struct pim_context *t, uint32_t address, uint32_t bytes, const char *name);
} pim_hooks;

typedef struct pim_observed {
    const pim_hooks *hooks;
    uint32_t checked, profiled;
    pim_shadow operands[3]; /* of a request */
    pim_shadow r[33];       /* the last takes what is written to no register */
} pim_observed;

#define SHADOW_OF(number) (t->observed.r[number])
#define SHADOW_TO(number) (t->observed.r[(number) ? (number) : 32])
#define SEE_HOOK(name, ...) (t->observed.hooks->name(t, __VA_ARGS__))

/* The sum of a pointer and a number is too common to leave to a hook. */
#define SEE_FLOW(kind, a, b, of_a, of_b)                                                           \
    (((of_a) | (of_b)) == 0 ? 0                                                                    \
     : (kind) == PIM_FLOW_ADD && ((of_a) == 0 || (of_b) == 0) && !(uint32_t)((of_a) | (of_b))      \
         ? (of_a) | (of_b)                                                                         \
         : SEE_HOOK(flow, kind, a, b, of_a, of_b))

/* ---- Each of these goes before its instruction. An immediate operand has the register 0. ---- */

/* The instructions that are charged from here on belong to this one's source line. */
#define SEE_LINE(position, budget)                                                                 \
    (t->observed.profiled ? SEE_HOOK(line, position, budget) : (void)0)

#define SEE_CALL(position, target_address, budget) SEE_HOOK(call, position, target_address, budget)
#define SEE_RETURN(budget) SEE_HOOK(leave, budget)

#define SEE_CONSTANT(rd) (SHADOW_TO(rd) = 0)
#define SEE_OPERATION(kind, rd, rs1, rs2, a, b)                                                    \
    (SHADOW_TO(rd) = SEE_FLOW(kind, a, b, SHADOW_OF(rs1), SHADOW_OF(rs2)))

/* `kind` is one of the three comparisons. */
#define SEE_BRANCH(position, kind, rs1, rs2, a, b)                                                 \
    ((uint32_t)(SHADOW_OF(rs1) | SHADOW_OF(rs2))                                                   \
         ? SEE_HOOK(branch, position, SEE_HOOK(flow, kind, a, b, SHADOW_OF(rs1), SHADOW_OF(rs2)))  \
         : (void)0)

/* A call or a jump through a register. */
#define SEE_TARGET(position, rs1)                                                                  \
    ((uint32_t)SHADOW_OF(rs1) ? SEE_HOOK(branch, position, SHADOW_OF(rs1)) : (void)0)

/* `address` is as a trap would get it. A load that extends a sign is followed by SEE_SIGN. */
#define SEE_LOAD(position, rd, rs1, address, bytes)                                                \
    (t->observed.checked                                                                           \
         ? SHADOW_TO(rd) = SEE_HOOK(load, position, address, bytes, SHADOW_OF(rs1))                \
         : 0)
#define SEE_SIGN(rd, bytes) SEE_OPERATION(PIM_FLOW_EXTEND, rd, rd, 0, 0, 8 * (bytes))
#define SEE_STORE(position, rs1, rs2, address, bytes)                                              \
    (t->observed.checked                                                                           \
         ? SEE_HOOK(store, position, address, bytes, SHADOW_OF(rs1), SHADOW_OF(rs2))               \
         : (void)0)

#define SEE_REQUEST(rd, rs1, rs2, rs3)                                                             \
    (t->observed.operands[0] = SHADOW_OF(rs1), t->observed.operands[1] = SHADOW_OF(rs2),           \
     t->observed.operands[2] = SHADOW_OF(rs3), SEE_CONSTANT(rd))

/* A helper whose arguments fill `words` registers from a0 on, and whose result is in a0 and a1. */
#define SEE_HELPER(words)                                                                          \
    (SHADOW_OF(10) = SHADOW_OF(11) =                                                               \
         SEE_FLOW(PIM_FLOW_OTHER, 0, 0,                                                            \
                  SEE_FLOW(PIM_FLOW_OTHER, 0, 0, (words) > 0 ? SHADOW_OF(10) : 0,                  \
                           (words) > 1 ? SHADOW_OF(11) : 0),                                       \
                  (words) > 3 && (uint32_t)SHADOW_OF(13) ? SHADOW_OF(13)                           \
                  : (words) > 2                          ? SHADOW_OF(12)                           \
                                                         : 0))

/* ---- Each of these goes after its instruction. ---- */

/* The stack has grown: nothing in the new frame has been written. */
#define SEE_FRAME(address, bytes) (t->observed.checked ? SEE_HOOK(frame, address, bytes) : (void)0)

/* rd now points into, or near, the global or MRAM variable that starts at `address`. */
#define SEE_VARIABLE(rd, address)                                                                  \
    (t->observed.checked ? SHADOW_TO(rd) = SEE_HOOK(variable, address) : 0)

/* rd now holds the address of a variable on the stack. */
#define SEE_LOCAL(rd, address, bytes, name)                                                        \
    (t->observed.checked ? SHADOW_TO(rd) = SEE_HOOK(local, address, bytes, name) : 0)

#endif
