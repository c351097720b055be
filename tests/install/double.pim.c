/* The least program that serves tasks, built against the installed kit. */
#include <pim_tasks.h>

static void answer(const void *task, void *reply)
{
    *(uint32_t *)reply = 2 * *(const uint32_t *)task;
}

int main(void)
{
    static const task_handler handlers[] = {{.each = answer}};
    tasks_serve(handlers);
    return 0;
}
