/* Ends a module's run with a message that says where and why. */
#include <stdarg.h>
#include <stdio.h>

#include "sim/core/module.h"
#include "sim/support/error.h"

static void describe(const pim_tasklet *tasklet, uint32_t address, const char *cause,
                     pim_message *message)
{
    const pim_run *run = tasklet->run;
    uint32_t position = (address - PIM_GUEST_IRAM) / 4;
    pim_explain(message, "module %u, tasklet %u", run->module->number, tasklet->id);
    if (position < run->code->instruction_count) {
        const pim_origin *origin = &run->code->origins[position];
        pim_explain(message, "%s, in %s", message->text, run->code->functions[origin->function]);
        if (origin->line != 0)
            pim_explain(message, "%s at %s:%u", message->text, run->code->files[origin->file],
                        origin->line);
    }
    pim_explain(message, "%s: %s", message->text, cause);
}

static _Noreturn void stop(pim_run *run, pim_error error)
{
    run->error = error;
    longjmp(run->on_fault, 1);
}

void pim_fault(pim_tasklet *tasklet, uint32_t address, const char *format, ...)
{
    pim_message cause;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    describe(tasklet, address, cause.text, &tasklet->run->message);
    stop(tasklet->run, PIM_ERROR_FAULT);
}

void pim_lapse_or_fault(pim_tasklet *tasklet, pim_lapse lapse, uint32_t address, const char *format,
                        ...)
{
    pim_run *run = tasklet->run;
    if (run->lapses & 1u << lapse)
        return;
    pim_message cause;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    if (!run->chip->lenient)
        pim_fault(tasklet, address, "%s", cause.text);
    run->lapses |= 1u << lapse;
    run->warned_module[lapse] = run->module->number;
    describe(tasklet, address, cause.text, &run->warnings[lapse]);
}

void pim_fault_host_memory(pim_run *run, const char *what)
{
    pim_explain(&run->message, "the host has no memory left for the %s of module %u", what,
                run->module->number);
    stop(run, PIM_ERROR_HOST_MEMORY);
}
