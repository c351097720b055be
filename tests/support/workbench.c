#include "tests/support/workbench.h"

workbench workbench_open(uint32_t modules, const char *setting, const pim_program *program)
{
    workbench w = {0};
    pim_message why;
    pim_config config = {.modules = modules,
                         .overrides = &setting,
                         .override_count = setting != NULL,
                         .strict = true};
    if (PIM_Open(&config, &w.machine, &why) ||
        batch_channel_open(w.machine, program, NULL, &w.channel, &why) ||
        batch_begin(w.channel, &w.b, &why))
        fail_msg("%s", why.text);
    return w;
}

void workbench_close(workbench *w)
{
    batch_end(w->b);
    batch_channel_close(w->channel);
    PIM_Close(w->machine);
}

pim_stats workbench_stats(workbench *w)
{
    pim_stats stats;
    batch_end(w->b);
    assert_int_equal(PIM_Stats(w->machine, &stats), PIM_OK);
    assert_int_equal(PIM_ResetStats(w->machine), PIM_OK);
    assert_int_equal(batch_begin(w->channel, &w->b, NULL), PIM_OK);
    return stats;
}
