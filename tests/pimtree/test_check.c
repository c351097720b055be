/* The invariant check can fail: this damages a module's MRAM behind the index's back. */
#include <stdbool.h>
#include <string.h>

#include <pimtree.h>

#include "pimtree/module/layout.h"
#include "tests/support/test.h"

enum { MODULES = 9, KEYS = 1500, MRAM_BYTES = 1 << 18, POOL_BEGIN = MRAM_BYTES / 8 };

enum { BLOCKS = (MRAM_BYTES - POOL_BEGIN) / BLOCK_BYTES, VICTIM = 1 };

static void transfer(pim_machine *machine, block *b, size_t number, bool writing)
{
    void *buffers[MODULES];
    size_t lengths[MODULES];
    block all[MODULES];
    pim_symbol heap;
    assert_int_equal(PIM_Symbol(machine, PIM_MRAM_HEAP, &heap), PIM_OK);
    pim_address at = heap.address + POOL_BEGIN + (pim_address)number * BLOCK_BYTES;
    for (size_t module = 0; module < MODULES; module++) {
        buffers[module] = &all[module];
        lengths[module] = BLOCK_BYTES;
    }
    assert_int_equal(PIM_Gather(machine, buffers, lengths, at), PIM_OK);
    memcpy(writing ? &all[VICTIM] : b, writing ? b : &all[VICTIM], BLOCK_BYTES);
    assert_int_equal(PIM_Scatter(machine, (const void *const *)buffers, lengths, at), PIM_OK);
}

enum { DAMAGES = 7 };

static block damaged(block b, int damage)
{
    if (damage == 0)
        b.words[0] ^= 1;
    else if (damage == 1)
        b.words[5] ^= 1u << 31;
    else if (damage == 2)
        b.header.next = b.header.next ? 0 : POOL_BEGIN;
    else if (damage == 3)
        b.header.next = 12345;
    else if (damage == 4)
        b.header.used_words = 0;
    else if (damage == 5)
        b.words[1] ^= 1;
    else
        b.words[3] ^= 1u << 31;
    return b;
}

static const char *const causes[] = {"replicas",          "shadow",   "out of order", "pivot",
                                     "two links",         "no block", "wrong bucket", "a chain ",
                                     "no key in level 0", "and has",  "leaked"};

static void damage_block(pim_machine *machine, pimtree *index, size_t number, bool *seen)
{
    block sound;
    transfer(machine, &sound, number, false);
    for (int damage = 0; damage < DAMAGES; damage++) {
        block wrong = damaged(sound, damage);
        transfer(machine, &wrong, number, true);
        pim_error error = pimtree_check(index);
        assert_true(error == PIM_OK || error == PIM_ERROR_CORRUPT);
        for (size_t cause = 0; error && cause < COUNT_OF(causes); cause++)
            seen[cause] |= strstr(pimtree_message(index).text, causes[cause]) != NULL;
    }
    transfer(machine, &sound, number, true);
}

static void each_kind_of_damage_is_found_and_named(void **state)
{
    (void)state;
    const char *small = "mram_bytes=262144";
    pim_config config = {.modules = MODULES, .overrides = &small, .override_count = 1};
    pim_machine *machine;
    pimtree *index;
    uint64_t keys[KEYS], seed = 1;
    bool seen[COUNT_OF(causes)] = {false};
    for (size_t i = 0; i < KEYS; i++)
        keys[i] = random_next(&seed);
    assert_int_equal(PIM_Open(&config, &machine, NULL), PIM_OK);
    assert_int_equal(pimtree_open(machine, &(pimtree_options){.fanout = 2}, &index, NULL), PIM_OK);
    assert_int_equal(pimtree_insert(index, keys, keys, KEYS), PIM_OK);
    assert_int_equal(pimtree_delete(index, keys, KEYS / 4), PIM_OK);
    for (size_t number = 0; number < 320; number++)
        damage_block(machine, index, number, seen);
    for (size_t bucket = 0; bucket < 8; bucket++)
        damage_block(machine, index, BLOCKS - 1 - bucket, seen);
    for (size_t cause = 0; cause < COUNT_OF(causes); cause++)
        if (!seen[cause])
            fail_msg("no damage was reported as \"%s\"", causes[cause]);
    assert_int_equal(pimtree_check(index), PIM_OK);
    pimtree_close(index);
    PIM_Close(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_kind_of_damage_is_found_and_named)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
