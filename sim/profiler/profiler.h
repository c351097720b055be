/* A simulator's profile: it sums what the threads' recorders hold, answers the calls of pim.h, and
 * writes the files that PIMSIM_PROFILE and PIMSIM_TRACE name. */
#ifndef SIM_PROFILER_PROFILER_H
#define SIM_PROFILER_PROFILER_H

#include "sim/core/simulator.h"

typedef struct pim_profiler pim_profiler;

struct pim_chip;
struct pim_inspector;

/* Turns on the chip's profiling and tracing if the environment asks for them. Without profiling,
 * *profiler is NULL. The chip and the array outlive it. */
pim_error pim_profiler_open(struct pim_chip *chip, struct pim_inspector *const *inspectors,
                            size_t inspector_count, pim_profiler **profiler, pim_message *why);

/* Writes the files. NULL is allowed. */
void pim_profiler_close(pim_profiler *profiler);

void pim_profiler_reset(pim_profiler *profiler);

/* Anything but a launch. */
void pim_profiler_event(pim_profiler *profiler, pim_event_kind kind, pim_span span, uint64_t bytes,
                        double duration_s);

void pim_profiler_launch_start(pim_profiler *profiler);
void pim_profiler_launch_end(pim_profiler *profiler, pim_span span, const pim_launch_cost *cost);

/* As PIM_FunctionCost, PIM_LineCost and PIM_Summary. */
bool pim_profiler_function(pim_profiler *profiler, size_t position, pim_function_cost *cost);
bool pim_profiler_line(pim_profiler *profiler, size_t position, pim_line_cost *cost);
pim_summary pim_profiler_summary(const pim_profiler *profiler);

#endif
