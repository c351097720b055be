#include "sim/core/inspector.h"

#include <stdlib.h>
#include <string.h>

#include "sim/check/check.h"
#include "sim/profiler/recorder.h"

static void enter_function(pim_context *context, uint32_t position, uint32_t target_address,
                           int32_t budget)
{
    pim_tasklet *tasklet = (pim_tasklet *)context;
    pim_run *run = tasklet->run;
    uint32_t target = (target_address - PIM_GUEST_IRAM) / 4;
    if (context->observed.profiled)
        pim_record_line(context, position, budget);
    tasklet->node =
        pim_call_tree_enter(&run->inspector->tree, run->module->program, tasklet->node, position,
                            target < run->code->instruction_count ? target : 0);
    run->inspector->nodes[tasklet->id][(context->depth + 1) % PIM_MOST_CALLERS] =
        (uint16_t)tasklet->node;
    if (run->checked)
        pim_check_call(tasklet);
}

static void leave_function(pim_context *context, int32_t budget)
{
    (void)budget; /* the caller's next line closes the account of this one */
    pim_tasklet *tasklet = (pim_tasklet *)context;
    if (context->depth > 0)
        tasklet->node =
            tasklet->run->inspector->nodes[tasklet->id][(context->depth - 1) % PIM_MOST_CALLERS];
}

void pim_inspect_start(pim_run *run)
{
    if (!*run->inspector_place)
        *run->inspector_place = calloc(1, sizeof(pim_inspector));
    pim_inspector *inspector = run->inspector = *run->inspector_place;
    uint32_t start = (run->code->start_address - PIM_GUEST_IRAM) / 4;
    uint32_t root =
        inspector ? pim_call_tree_enter(&inspector->tree, run->module->program, 0, 0, start) : 0;
    if (root == 0)
        pim_fault_host_memory(run, "calls");
    inspector->hooks = pim_check_hooks;
    inspector->hooks.line = pim_record_line;
    inspector->hooks.call = enter_function;
    inspector->hooks.leave = leave_function;
    for (uint32_t id = 0; id < run->code->needs.tasklets; id++) {
        pim_tasklet *tasklet = &run->tasklets[id];
        tasklet->node = inspector->nodes[id][0] = (uint16_t)root;
        tasklet->context.observed = (pim_observed){
            .hooks = &inspector->hooks, .checked = run->checked, .profiled = run->chip->profiling};
    }
    if (run->checked)
        pim_check_start(run);
    if (run->chip->profiling)
        pim_record_start(run);
}

void pim_inspect_end(pim_run *run)
{
    if (run->recorder)
        pim_record_end(run);
}

void pim_inspector_free(pim_inspector *inspector)
{
    if (!inspector)
        return;
    pim_checker_free(inspector->checker);
    pim_recorder_free(inspector->recorder);
    free(inspector);
}
