#include "sim/stepper/stepper.h"

#include <stdbool.h>
#include <string.h>

#include "sim/stepper/shadows.h"

#define RARELY(condition) __builtin_expect(!!(condition), 0)
#define HOT static inline __attribute__((always_inline))

typedef struct stepper {
    pim_context *t;
    const pim_translation *code;
    uint8_t *wram;
    const pim_step_row *steps;
    int32_t budget;
    uint32_t leaves_for; /* the address to return, once there is no next step */
    bool checked;        /* a constant */
} stepper;

HOT uint32_t position_of(const stepper *s, const pim_step_row *step)
{
    return (uint32_t)(step - s->steps);
}

HOT uint32_t address_of(const stepper *s, const pim_step_row *step)
{
    return PIM_GUEST_IRAM + 4 * position_of(s, step);
}

HOT void trap(const stepper *s, const pim_step_row *step, uint32_t kind, uint32_t address,
              uint32_t value)
{
    s->t->trap(s->t, PIM_TRAP(kind, (uint32_t)step->detail, position_of(s, step)), address, value);
}

/* Each of the functions that take a step returns the next one, or NULL to leave. */

HOT const pim_step_row *leave(stepper *s, uint32_t address)
{
    s->leaves_for = address;
    return NULL;
}

HOT const pim_step_row *set(const stepper *s, const pim_step_row *step, uint32_t value)
{
    pim_context *t = s->t;
    uint32_t before = t->r[PIM_SP];
    t->r[step->rd] = value;
    if (RARELY(step->rd == PIM_SP)) {
        if (value - t->stack_low > t->stack_bytes)
            trap(s, step, PIM_TRAP_STACK, value, 0);
        if (value < before)
            SEE_FRAME(value, before - value);
    }
    return step + 1;
}

/* Every loop passes a backward jump, so that is where a tasklet gives way to the others. */
HOT const pim_step_row *jump(stepper *s, const pim_step_row *step, uint32_t target)
{
    const pim_step_row *next = s->steps + target;
    return RARELY(s->budget < 0) && next <= step ? leave(s, address_of(s, next) | PIM_UNWINDING)
                                                 : next;
}

HOT const pim_step_row *operate(stepper *s, const pim_step_row *step, enum pim_operation operation,
                                uint32_t a, uint32_t b, uint32_t c, uint32_t value)
{
    pim_context *t = s->t;
    pim_shadow of_a = SHADOW_OF(step->rs1), of_b = SHADOW_OF(step->rs2);
    if (operation >= PIM_OP_beq && operation <= PIM_OP_bgeu) {
        if (s->checked && RARELY((uint32_t)(of_a | of_b)))
            SEE_HOOK(branch, position_of(s, step), pim_step_shadow(t, step, a, b, c));
        return value ? jump(s, step, step->target) : step + 1;
    }
    if (operation == PIM_OP_mram && (a & b))
        trap(s, step, PIM_TRAP_MISALIGNED, a, b + 1);
    pim_shadow any =
        of_a | of_b | (operation >= PIM_FIRST_ADDED_OPERATION ? SHADOW_OF(step->rs3) : 0);
    if (s->checked && operation == PIM_OP_add)
        SHADOW_OF(step->rd) = SEE_FLOW(PIM_FLOW_ADD, a, b, of_a, of_b);
    else if (s->checked)
        SHADOW_OF(step->rd) = RARELY(any) ? pim_step_shadow(t, step, a, b, c) : 0;
    return set(s, step, value);
}

HOT bool is_in_wram(const pim_context *t, uint32_t offset, uint32_t log2)
{
    return offset % (1u << log2) == 0 && offset < t->wram_units[0];
}

HOT const pim_step_row *load(const stepper *s, const pim_step_row *step, uint32_t log2,
                             bool extends_sign)
{
    pim_context *t = s->t;
    uint32_t address = t->r[step->rs1] + step->immediate, offset = address - PIM_GUEST_WRAM;
    uint32_t value, spare_bits = 32 - (8u << log2);
    if (s->checked)
        SHADOW_TO(step->rd) =
            SEE_HOOK(load, position_of(s, step), address, 1u << log2, SHADOW_OF(step->rs1));
    if (s->checked && extends_sign)
        SEE_SIGN(step->rd, 1u << log2);
    if (RARELY(!is_in_wram(t, offset, log2))) {
        trap(s, step, PIM_TRAP_LOAD, address, 0);
        value = t->loaded;
    } else {
        memcpy(&value, s->wram + offset, sizeof value); /* WRAM is followed by slack */
    }
    value <<= spare_bits;
    value = extends_sign ? (uint32_t)((int32_t)value >> spare_bits) : value >> spare_bits;
    return step->rd ? set(s, step, value) : step + 1;
}

HOT const pim_step_row *store(const stepper *s, const pim_step_row *step, uint32_t log2)
{
    pim_context *t = s->t;
    uint32_t address = t->r[step->rs1] + step->immediate, offset = address - PIM_GUEST_WRAM;
    uint32_t value = t->r[step->rs2];
    if (s->checked)
        SEE_HOOK(store, position_of(s, step), address, 1u << log2, SHADOW_OF(step->rs1),
                 SHADOW_OF(step->rs2));
    if (RARELY(!is_in_wram(t, offset, log2)))
        trap(s, step, PIM_TRAP_STORE, address, value);
    else if (log2 == 0)
        s->wram[offset] = (uint8_t)value;
    else
        memcpy(s->wram + offset, &value, log2 == 1 ? 2 : 4);
    return step + 1;
}

/* If no code starts at the address, the scheduler will say so. */
HOT const pim_step_row *enter(stepper *s, uint32_t address)
{
    uint32_t position = (address - PIM_GUEST_IRAM) / 4;
    if (RARELY(position >= s->code->instruction_count || !s->code->entries[position].code))
        return leave(s, address | PIM_UNWINDING);
    return s->steps + position;
}

HOT const pim_step_row *call(stepper *s, const pim_step_row *step)
{
    pim_context *t = s->t;
    uint32_t address = (t->r[step->rs1] + step->immediate) & ~3u;
    uint32_t position = (address - PIM_GUEST_IRAM) / 4;
    SEE_TARGET(position_of(s, step), step->rs1);
    if (step->code == PIM_STEP_SWITCH && position < s->code->instruction_count &&
        s->steps[position].is_case)
        return jump(s, step, position);
    if (step->code == PIM_STEP_CALL) {
        SEE_CALL(position_of(s, step), address, s->budget);
        t->callers[t->depth++ % PIM_MOST_CALLERS] = position_of(s, step);
        t->r[PIM_RA] = address_of(s, step + 1);
        SEE_CONSTANT(PIM_RA);
    }
    return s->budget < t->call_floor ? leave(s, address | PIM_UNWINDING) : enter(s, address);
}

HOT const pim_step_row *request(stepper *s, const pim_step_row *step)
{
    pim_context *t = s->t;
    t->request = step->detail | (uint32_t)step->rd << 8;
    t->operands[0] = t->r[step->rs1];
    t->operands[1] = t->r[step->rs2];
    t->operands[2] = t->r[step->rs3] + step->immediate;
    SEE_REQUEST(step->rd, step->rs1, step->rs2, step->rs3);
    return leave(s, address_of(s, step + 1) | PIM_HAS_REQUEST);
}

HOT const pim_step_row *run_helper(stepper *s, const pim_step_row *step)
{
    pim_context *t = s->t;
    if (step->detail == PIM_HELPER___mulsi3) {
        SEE_OPERATION(PIM_FLOW_MULTIPLY, PIM_A0, PIM_A0, PIM_A1, t->r[PIM_A0], t->r[PIM_A1]);
        s->budget -= PIM_PRODUCT_INSTRUCTIONS(t->r[PIM_A0], t->r[PIM_A1]);
        t->r[PIM_A0] *= t->r[PIM_A1];
        return step + 1;
    }
    SEE_HELPER(step->target);
    t->budget = s->budget;
    trap(s, step, PIM_TRAP_HELPER, 0, 0);
    s->budget = t->budget;
    return step + 1;
}

HOT const pim_step_row *take_other_step(stepper *s, const pim_step_row *step)
{
    pim_context *t = s->t;
    switch (step->code) {
    case PIM_STEP_GLOBAL:
        SEE_VARIABLE(step->rd, step->target);
        return set(s, step, step->immediate);
    case PIM_STEP_LOCAL:
        SEE_LOCAL(step->rd, t->r[step->rs1], step->immediate, s->code->local_names[step->target]);
        return set(s, step, t->r[step->rs1]);
    case PIM_STEP_SWITCH:
    case PIM_STEP_CALL:
    case PIM_STEP_TAIL_CALL:
        return call(s, step);
    case PIM_STEP_RETURN:
        SEE_RETURN(s->budget);
        t->depth--;
        return leave(s, t->r[PIM_RA] & ~3u);
    case PIM_STEP_REQUEST:
        return request(s, step);
    case PIM_STEP_HELPER:
        return run_helper(s, step);
    default:
        trap(s, step, PIM_TRAP_ILLEGAL, 0, 0);
        return leave(s, 0);
    }
}

HOT const pim_step_row *take_step(stepper *s, const pim_step_row *step)
{
    pim_context *t = s->t;
    switch (step->code) {
#define OPERATION(name, instructions, iram_instructions, value, surcharge)                         \
    case PIM_OP_##name: {                                                                          \
        uint32_t a = t->r[step->rs1], b = t->r[step->rs2] + step->immediate, c = t->r[step->rs3];  \
        s->budget -= (surcharge);                                                                  \
        return operate(s, step, PIM_OP_##name, a, b, c, value);                                    \
    }
#include "sim/device/engine/pim_operations.h"
#undef OPERATION
    case PIM_STEP_NOTHING:
        return step + 1;
    case PIM_STEP_CONSTANT:
        SEE_CONSTANT(step->rd);
        return set(s, step, step->immediate);
    case PIM_STEP_LOAD_WORD:
        return load(s, step, 2, false);
    case PIM_STEP_LOAD:
    case PIM_STEP_LOAD_SIGNED:
        return load(s, step, step->detail & 3, step->code == PIM_STEP_LOAD_SIGNED);
    case PIM_STEP_STORE_WORD:
        return store(s, step, 2);
    case PIM_STEP_STORE:
        return store(s, step, step->detail & 3);
    case PIM_STEP_JUMP:
        return jump(s, step, step->target);
    default:
        return take_other_step(s, step);
    }
}

/* Translated code returns to the scheduler from the function that it was entered in, but not from
 * those that it called. A turn can end only there, so the same is done here. */
HOT uint32_t run(stepper s, uint32_t address, bool profiled)
{
    pim_context *t = s.t;
    uint32_t first_depth = t->depth;
    t->r[0] = 0;
    for (const pim_step_row *step = enter(&s, address & ~3u); step;) {
        do {
            if (profiled && step->starts_line)
                SEE_LINE(position_of(&s, step), s.budget);
            s.budget -= step->cost;
            step = take_step(&s, step);
        } while (step);
        if (s.leaves_for % 4 == 0 && (int32_t)(t->depth - first_depth) >= 0)
            step = enter(&s, s.leaves_for);
    }
    t->budget = s.budget;
    return s.leaves_for;
}

uint32_t pim_step(pim_context *t, const pim_translation *code, uint8_t *wram, uint32_t address)
{
    stepper s = {t, code, wram, code->steps, t->budget, 0, true};
    if (t->observed.checked)
        return t->observed.profiled ? run(s, address, true) : run(s, address, false);
    s.checked = false;
    return run(s, address, true);
}
