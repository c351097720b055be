/* Where a tasklet is, or was, and how it got there. */
#ifndef SIM_CORE_BACKTRACE_H
#define SIM_CORE_BACKTRACE_H

#include "sim/core/call_tree.h"
#include "sim/core/module.h"

#define MOST_FRAMES 64

/* The innermost first. Each inlined function has a frame of its own, unless it only stands for
 * an instruction, as mram_read does. */
typedef struct pim_backtrace {
    const pim_debug_info *debug;
    uint32_t count;
    pim_place frames[MOST_FRAMES];
} pim_backtrace;

void pim_backtrace_of_tasklet(const pim_tasklet *tasklet, uint32_t address, pim_backtrace *trace);
void pim_backtrace_of_site(const pim_call_tree *tree, pim_site site, pim_backtrace *trace);

/* The innermost frame that is the program's own, and not the runtime's. */
uint32_t pim_backtrace_own_frame(const pim_backtrace *trace);

/* These append "f at file.c:1", and "; called from g at file.c:2, from main at file.c:3". */
void pim_backtrace_add_top(const pim_backtrace *trace, pim_message *text);
void pim_backtrace_add_callers(const pim_backtrace *trace, const char *separator,
                               pim_message *text);

static inline const char *pim_frame_name(const pim_backtrace *trace, uint32_t frame)
{
    return trace->debug->scopes[trace->frames[frame].scope].name;
}

#endif
