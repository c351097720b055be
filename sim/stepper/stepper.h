/* Runs a program from pimcc an instruction at a time, and shows each to the checker and the
 * profiler through pim_observed.h. So any program can be checked or profiled as it is, and the
 * translated code pays nothing for that. */
#ifndef SIM_STEPPER_STEPPER_H
#define SIM_STEPPER_STEPPER_H

#include "sim/device/engine/pim_engine.h"

/* Does what the entry at `address` would, and returns what it would. There must be one. */
uint32_t pim_step(pim_context *t, const pim_translation *code, uint8_t *wram, uint32_t address);

#endif
