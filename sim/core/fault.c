/* Ends a module's run with a message that says where and why. */
#include <pim_fail.h>
#include <stdarg.h>
#include <stdio.h>

#include "sim/core/backtrace.h"

void pim_describe(const pim_tasklet *tasklet, uint32_t address, const char *cause,
                  pim_message *message)
{
    pim_backtrace trace;
    pim_backtrace_of_tasklet(tasklet, address, &trace);
    pim_explain(message, "module %u, tasklet %u, in ", tasklet->run->module->number, tasklet->id);
    pim_backtrace_add_top(&trace, message);
    pim_explain(message, "%s: %s", message->text, cause);
    pim_backtrace_add_callers(&trace, ";", message);
}

static _Noreturn void stop(pim_run *run, pim_error error)
{
    run->error = error;
    longjmp(run->on_fault, 1);
}

void pim_run_fault(pim_run *run)
{
    stop(run, PIM_ERROR_FAULT);
}

void pim_fault(pim_tasklet *tasklet, uint32_t address, const char *format, ...)
{
    pim_message cause;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    pim_describe(tasklet, address, cause.text, &tasklet->run->message);
    pim_run_fault(tasklet->run);
}

void pim_lapse_or_fault(pim_tasklet *tasklet, pim_lapse lapse, uint32_t address, const char *format,
                        ...)
{
    pim_run *run = tasklet->run;
    bool forgiven = run->chip->lenient && !run->checked;
    if (forgiven && run->lapses & 1u << lapse)
        return;
    pim_message cause;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    if (!forgiven)
        pim_fault(tasklet, address, "%s", cause.text);
    run->lapses |= 1u << lapse;
    run->warned_module[lapse] = run->module->number;
    pim_describe(tasklet, address, cause.text, &run->warnings[lapse]);
}

void pim_fault_host_memory(pim_run *run, const char *what)
{
    pim_explain(&run->message, "the host has no memory left for the %s of module %u", what,
                run->module->number);
    stop(run, PIM_ERROR_HOST_MEMORY);
}
