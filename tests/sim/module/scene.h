/* What a test asks of its PIM program. Both sides include this. */
#ifndef TESTS_SIM_MODULE_SCENE_H
#define TESTS_SIM_MODULE_SCENE_H

#include <stdint.h>

#define SCENE_RESULTS 32

typedef struct scene {
    uint32_t name;
    uint32_t a, b, c;
} scene;

enum timing_scene { SPIN, TRANSFER, MIX, HOLD_MUTEX, MEET, CHASE_POINTER, COUNT, MULTIPLY, DIVIDE };

enum fault_scene {
    READ_MRAM,
    WRITE_MRAM,
    LOAD_WORD,
    STORE_WORD,
    USE_STACK,
    ALLOCATE,
    ASSERT_EQUAL,
    DIVIDE_BY,
    CALL_ADDRESS,
    LOCK_ADDRESS,
    LOCK_TWICE,
    MISS_BARRIER,
    LOOP_FOREVER,
    RECURSE_FOREVER,
    TRAP,
    HALT,
    FAIL_IF_CHOSEN
};

enum runtime_scene {
    ADD_UNDER_LOCKS,
    TRY_LOCK,
    PASS_BARRIERS,
    PRODUCE_AND_CONSUME,
    SHAKE_HANDS,
    POLL_FLAG,
    RACE,
    READ_IN_ORDER,
    WRITE_UNALIGNED,
    UPDATE_ATOMICALLY,
    USE_MRAM_VARIABLES,
    USE_HEAP,
    PRINT,
    PRINT_MUCH
};

enum idle_scene {
    ECHO,
    ECHO_BY_POINTER,
    COUNT_IN_WRAM,
    COUNT_IN_MRAM,
    TAKE_HEAP,
    TIME,
    SPEAK,
    IDLE_SCENES
};

#endif
