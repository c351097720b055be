#include "tests/batch/module/echo.h"

#include <pim_tasks.h>

static uint32_t name, turns;

static void take_name(const void *task, void *reply)
{
    (void)reply;
    name = *(const uint32_t *)task;
}

static void sum(const void *task, void *reply)
{
    const uint32_t *words = task;
    *(uint32_t *)reply = words[0] + words[1] + words[2] + name;
}

static void reverse(const void *task, void *reply)
{
    for (int i = 0; i < 16; i++)
        ((uint32_t *)reply)[i] = ((const uint32_t *)task)[15 - i];
}

static void count_up(const void *task, task_stream *stream)
{
    const uint32_t *words = task;
    for (uint32_t i = 0; i < words[1]; i++) {
        uint32_t word = words[0] + name + i;
        task_emit(stream, &word, 1);
    }
}

static void take_turn(const void *task, void *reply)
{
    (void)task;
    *(uint32_t *)reply = turns++;
}

static void take_turns(const task_list *list)
{
    if (me() == 0)
        tasks_run(list, 0, list->count, take_turn);
}

static const task_handler handlers[] = {
    [ECHO_NAME] = {.each = take_name},   [ECHO_SUM] = {.each = sum},
    [ECHO_WIDE] = {.each = reverse},     [ECHO_COUNT] = {.stream = count_up},
    [ECHO_TURN] = {.whole = take_turns},
};

int main(void)
{
    tasks_serve(handlers);
    return 0;
}
