/* Each operation on registers, with each condition, destination and kind of operand, against plain
 * C. A plain run takes the interpreter's shortcuts, and a checked one takes none. */
#include <stdlib.h>
#include <string.h>

#include "tests/dpu/assembler.h"
#include "tests/sim/rig.h"

enum { FORMS_IN_PROGRAM = 300, TRIALS = 48, RECORDS_AT = 64, UNTOUCHED = 0x5eed5eed };

typedef struct form {
    dpu_operation operation;
    operands o;
    bool is_long;
} form;

/* r0 and r1, and two terms whose sum leaves the flags. */
typedef struct inputs {
    uint32_t a, b, terms[2];
} inputs;

/* What the program notes after each form. A pair is stored with its odd register first. */
typedef struct record {
    uint32_t r3, r2, zero_flag, carry_flag, fell_through, unused;
} record;

/* ---- The meanings ---- */

typedef struct meaning {
    dpu_operation operation;
    uint32_t a, b, result, carry_in;
    bool was_zero, carry;
    int64_t exact, exact_signed; /* of a sum or a difference */
} meaning;

static uint32_t run_of(uint32_t word, uint32_t bit)
{
    uint32_t count = 0;
    while (count < 32 && (word >> (31 - count) & 1) == bit)
        count++;
    return count;
}

static uint32_t shifted(dpu_operation operation, uint32_t a, uint32_t n)
{
    uint32_t lost_left = n ? a >> (32 - n) : 0, lost_right = n ? a << (32 - n) : 0;
    uint32_t low_ones = (1u << n) - 1, high_ones = ~(UINT32_MAX >> n);
    const uint32_t results[] = {[DPU_ROL] = a << n | lost_left,
                                [DPU_ROR] = a >> n | lost_right,
                                [DPU_ASR] = a >> n | (a >> 31 ? high_ones : 0),
                                [DPU_LSL] = a << n,
                                [DPU_LSLX] = lost_left,
                                [DPU_LSL1] = a << n | low_ones,
                                [DPU_LSL1X] = lost_left | ~low_ones,
                                [DPU_LSR] = a >> n,
                                [DPU_LSRX] = lost_right,
                                [DPU_LSR1] = a >> n | high_ones,
                                [DPU_LSR1X] = lost_right | ~high_ones,
                                [DPU_ROL_ADD] = a << n | lost_left,
                                [DPU_LSR_ADD] = a >> n,
                                [DPU_LSL_ADD] = a << n,
                                [DPU_LSL_SUB] = a << n};
    return results[operation];
}

static int factor(uint32_t word, bool high, bool is_signed)
{
    int byte = (int)(word >> 8 * high & 255);
    return is_signed && byte > 127 ? byte - 256 : byte;
}

static uint32_t result_of(dpu_operation operation, uint32_t a, uint32_t b, unsigned detail)
{
    if (operation >= DPU_ROL_ADD)
        return b + (operation == DPU_LSL_SUB ? -1u : 1) * shifted(operation, a, detail);
    if (operation >= DPU_ROL && operation <= DPU_LSR1X)
        return shifted(operation, a, b & 31);
    uint32_t ones = 0, equal_bytes = 0;
    for (unsigned bit = 0; bit < 32; bit++) {
        ones += a >> bit & 1;
        equal_bytes |= (uint32_t)(bit % 8 == 0 && (a >> bit & 255) == (b >> bit & 255)) << bit;
    }
    const uint32_t results[] = {
        [DPU_XOR] = a ^ b,
        [DPU_NXOR] = ~a ^ b,
        [DPU_AND] = a & b,
        [DPU_OR] = a | b,
        [DPU_ANDN] = ~a & b,
        [DPU_ORN] = ~a | b,
        [DPU_NOR] = ~a & ~b,
        [DPU_NAND] = ~a | ~b,
        [DPU_CAO] = ones,
        [DPU_CLO] = run_of(a, 1),
        [DPU_CLS] = run_of(a, a >> 31) - 1,
        [DPU_CLZ] = run_of(a, 0),
        [DPU_EXTUB] = a & 255,
        [DPU_EXTSB] = (a & 127) - (a & 128),
        [DPU_EXTUH] = a & 65535,
        [DPU_EXTSH] = (a & 32767) - (a & 32768),
        [DPU_CMPB4] = equal_bytes,
        [DPU_MUL] = (uint32_t)(factor(a, detail & DPU_MUL_A_HIGH, detail & DPU_MUL_A_SIGNED) *
                               factor(b, detail & DPU_MUL_B_HIGH, detail & DPU_MUL_B_SIGNED))};
    return results[operation];
}

static meaning meaning_of(const form *f, const inputs *in)
{
    dpu_operation operation = f->operation;
    uint64_t before = (uint64_t)in->terms[0] + in->terms[1];
    meaning m = {operation, in->a, f->o.rb == IMMEDIATE ? f->o.immediate : in->b,
                 .was_zero = (uint32_t)before == 0, .carry = before >> 32};
    if (operation > DPU_SUBC) {
        m.result = result_of(operation, m.a, m.b, f->o.detail);
        return m;
    }
    bool adds = operation <= DPU_ADDC, reverses = operation == DPU_RSUB || operation == DPU_RSUBC;
    uint32_t x = reverses ? m.b : m.a, y = reverses ? m.a : m.b;
    int64_t borrow = (operation == DPU_RSUBC || operation == DPU_SUBC) && !m.carry;
    m.carry_in = operation == DPU_ADDC && m.carry;
    m.exact = adds ? (int64_t)x + y + m.carry_in : (int64_t)x - y - borrow;
    m.exact_signed = adds ? (int64_t)(int32_t)x + (int32_t)y + m.carry_in
                          : (int64_t)(int32_t)x - (int32_t)y - borrow;
    m.result = (uint32_t)m.exact;
    m.carry = adds ? m.exact > UINT32_MAX : m.exact >= 0;
    return m;
}

/* For the even numbers from 20 on, which each family uses in its own way. */
static bool holds_in_family(const meaning *m, unsigned number)
{
    bool zero = m->result == 0, all_zero = zero && m->was_zero;
    if (m->operation <= DPU_ADDC)
        return m->carry;
    if (m->operation == DPU_MUL)
        return (m->a >> 8 & 255) == 0 && (m->b >> 8 & 255) == 0;
    if (m->operation > DPU_SUBC)
        return number == 24 ? m->result % 2 == 0 : number == 28 ? m->b % 64 < 32 : m->a % 2 == 0;
    const bool orders[] = {m->exact < 0,
                           m->exact_signed < 0,
                           m->exact_signed < 0 || zero,
                           m->exact < 0 || zero,
                           m->exact_signed < 0 || all_zero,
                           m->exact < 0 || all_zero};
    return orders[(number - 20) / 2];
}

static bool holds(const meaning *m, unsigned number)
{
    if (m->operation <= DPU_ADDC && number >= 22) { /* no carry out of the low 5 to 14 bits */
        uint32_t size = 1u << (number - 17);
        return m->a % size + m->b % size + m->carry_in < size;
    }
    if (number % 2)
        return !holds(m, number - 1);
    bool counts = m->operation >= DPU_CAO && m->operation <= DPU_CLZ;
    const bool common[20] = {[2] = m->result == 0,
                             [6] = m->result == 0,
                             [4] = m->result == 0 && m->was_zero,
                             [10] = m->result == 0 && m->was_zero,
                             [8] = counts ? m->result == (m->operation == DPU_CLS ? 31 : 32)
                                          : (int32_t)m->result >= 0,
                             [12] = m->a == 0,
                             [14] = (int32_t)m->a >= 0,
                             [18] = m->exact_signed != (int32_t)m->result};
    return number < 20 ? common[number] : holds_in_family(m, number);
}

static bool sets(unsigned condition)
{
    return condition > 32 || condition / 2 == 3 || condition / 2 == 5;
}

static record expected(const form *f, const inputs *in)
{
    meaning m = meaning_of(f, in);
    bool held = holds(&m, f->o.condition % 32), setting = sets(f->o.condition);
    uint32_t value = setting ? held : m.result;
    uint32_t tested =
        f->operation >= DPU_ROL_ADD ? shifted(f->operation, m.a, f->o.detail) : m.result;
    record r = {UNTOUCHED, UNTOUCHED, tested == 0, m.carry, setting || !held, 0};
    if (f->o.to_pair) {
        r.r3 = value;
        r.r2 = f->o.rc == 3 && (int32_t)value < 0 ? UINT32_MAX : 0;
    } else if (f->o.rc != DPU_ZERO) {
        r.r2 = value;
    }
    return r;
}

/* ---- The forms ---- */

/* A bit for each number. */
static uint64_t conditions_of(dpu_operation operation, bool immediate)
{
    if (operation <= DPU_SUBC)
        return 0xfffcffff | (operation >= DPU_SUB ? 0xfffcf33eull << 32 : 0);
    if (operation >= DPU_ROL && operation <= DPU_LSR1X)
        return immediate ? 0xc300ffff : 0xf300ffff;
    return operation == DPU_MUL ? 0xc000fcff : operation >= DPU_ROL_ADD ? 0xf003 : 0xffff;
}

static uint32_t awkward_word(uint64_t *random)
{
    static const uint32_t edges[] = {0, 0, 1, 31, 32, 127, 128, 0x8000, 0x7fffffff, 0x80000000};
    uint64_t bits = random_next(random);
    uint32_t word = bits & 1 ? edges[(bits >> 8) % COUNT_OF(edges)]
                             : (uint32_t)(bits >> 32) >> (bits & 2 ? bits >> 8 & 31 : 0);
    return (bits >> 2) % 4 ? word : ~word;
}

/* Returns false if there is no such form. */
static bool complete(form *f, uint64_t *random)
{
    static const uint8_t signs[] = {0, DPU_MUL_A_SIGNED, DPU_MUL_A_SIGNED | DPU_MUL_B_SIGNED};
    dpu_operation operation = f->operation;
    operands *o = &f->o;
    bool immediate = o->rb == IMMEDIATE, unary = operation >= DPU_CAO && operation <= DPU_EXTSH;
    unsigned width = o->condition == NEVER || sets(o->condition) ? 24 : 8;
    width += o->rc == DPU_ZERO ? 3 : 0;
    o->immediate = (uint32_t)((int32_t)(awkward_word(random) << (32 - width)) >> (32 - width));
    o->detail = random_next(random) % 32;
    if (operation >= DPU_ROL && operation <= DPU_LSR1X)
        o->immediate %= 32;
    if (operation == DPU_MUL)
        o->detail = o->detail % 4 | signs[o->to_pair && o->rc == 2 ? 0
                                          : o->to_pair             ? 1 + o->detail / 16
                                                                   : o->detail % 3];
    bool extends = operation >= DPU_EXTUB && operation <= DPU_EXTSH;
    if (extends && o->to_pair && (operation - DPU_EXTUB) % 2 != o->rc % 2)
        return false;
    return conditions_of(operation, immediate) >> o->condition & 1 &&
           (unary ? immediate : !immediate || operation < DPU_CAO);
}

static size_t list_forms(form *forms, uint64_t *random)
{
    static const unsigned destinations[] = {DPU_ZERO, 2, 2, 3};
    static const dpu_operation longs[] = {DPU_ADD, DPU_ADDC, DPU_RSUB, DPU_RSUBC,
                                          DPU_XOR, DPU_AND,  DPU_OR};
    size_t count = 0;
    for (dpu_operation operation = DPU_ADD; operation <= DPU_LSL_SUB; operation++)
        for (unsigned choice = 0; choice < 64 * 8; choice++) {
            forms[count] = (form){operation,
                                  {destinations[choice % 4], 0, choice & 4 ? IMMEDIATE : 1,
                                   .condition = choice / 8, .to_pair = choice % 4 >= 2}};
            count += complete(&forms[count], random);
        }
    for (size_t i = 0; i < 8 * COUNT_OF(longs); i++)
        forms[count++] = (form){longs[i / 8], {2, 0, IMMEDIATE, awkward_word(random)}, true};
    return count;
}

static void emit_form(assembly *a, form f, int32_t at)
{
    int32_t fell_at = at + (int32_t)offsetof(record, fell_through);
    asm_emit(a, asm_access(DPU_STORE, (transfer){3, 8, DPU_ZERO, fell_at}));
    asm_emit(a, asm_move(2, UNTOUCHED));
    asm_emit(a, asm_move(3, UNTOUCHED));
    asm_emit(a, asm_compute(DPU_ADD, (operands){DPU_ZERO, 4, 5}));
    f.o.target = a->count + 2;
    asm_emit(a, f.is_long ? asm_long(f.operation, 2, 0, f.o.immediate)
                          : asm_compute(f.operation, f.o));
    asm_emit(a, asm_access(DPU_STORE, (transfer){2, 10, DPU_ZERO, fell_at}));
    asm_emit(a, asm_access(DPU_STORE, (transfer){3, 2, DPU_ZERO, at}));
    asm_emit(a, asm_compute(DPU_OR, (operands){7, DPU_ZERO, 8, .condition = SET_IF_XZ}));
    asm_emit(a, asm_compute(DPU_ADDC, (operands){6, DPU_ZERO, 8}));
    asm_emit(a, asm_access(DPU_STORE, (transfer){3, 6, DPU_ZERO, at + 8}));
}

static pim_program assemble(assembly *a, const form *forms, size_t count)
{
    static const unsigned loaded[] = {0, 1, 4, 5};
    *a = (assembly){0};
    for (unsigned i = 0; i < 4; i++)
        asm_emit(a, asm_access(DPU_LOAD, (transfer){2, loaded[i], DPU_ZERO, 8 + 4 * (int)i}));
    for (unsigned r = 8; r <= 10; r++)
        asm_emit(a, asm_move(r, r == 10));
    for (size_t i = 0; i < count; i++)
        emit_form(a, forms[i], (int32_t)(RECORDS_AT + i * sizeof(record)));
    asm_emit_exit(a);
    return asm_link(a);
}

static void try_forms(pim_machine *machine, const form *forms, size_t count, uint64_t *random)
{
    inputs in = {awkward_word(random), awkward_word(random), {awkward_word(random)}};
    const form *chosen = &forms[random_next(random) % count];
    const uint32_t near[] = {in.a, in.b, in.b + 1, -in.b, chosen->o.immediate, in.a};
    in.a = near[random_next(random) % COUNT_OF(near)];
    in.terms[1] = random_next(random) % 2 ? -in.terms[0] : awkward_word(random);
    record got[FORMS_IN_PROGRAM];
    assert_ok(machine, PIM_Broadcast(machine, &in, sizeof in, 8));
    assert_ok(machine, PIM_Launch(machine));
    assert_ok(machine, PIM_Wait(machine));
    rig_read(machine, 0, RECORDS_AT, got, count * sizeof *got);
    for (size_t i = 0; i < count; i++) {
        const form *f = &forms[i];
        record wanted = expected(f, &in);
        if (memcmp(&wanted, &got[i], sizeof wanted) != 0)
            print_error("operation %d, condition %u, rc %u, rb %u, on 0x%x and 0x%x or 0x%x\n",
                        f->operation, f->o.condition, f->o.rc, f->o.rb, in.a, in.b, f->o.immediate);
        assert_memory_equal(&wanted, &got[i], sizeof wanted);
    }
}

static void every_form_computes_what_c_does(void **state)
{
    (void)state;
    static assembly a;
    uint64_t random = test_seed();
    form *forms = test_array(8000, sizeof *forms);
    size_t count = list_forms(forms, &random);
    assert_true(count > 5000);
    for (size_t first = 0; first < count; first += FORMS_IN_PROGRAM) {
        size_t taken = count - first < FORMS_IN_PROGRAM ? count - first : FORMS_IN_PROGRAM;
        pim_program program = assemble(&a, forms + first, taken);
        for (int checked = 0; checked < 2; checked++) {
            pim_machine *machine = rig_open((pim_config){.check = checked}, NULL, &program);
            for (int trial = 0; trial < TRIALS; trial++)
                try_forms(machine, forms + first, taken, &random);
            PIM_Close(machine);
        }
    }
    free(forms);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_form_computes_what_c_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
