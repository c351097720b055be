/* What the checker knows of the result of each operation of pim_operations.h. */
#ifndef SIM_STEPPER_SHADOWS_H
#define SIM_STEPPER_SHADOWS_H

#include "sim/device/engine/pim_engine.h"

/* For an operation of which some operand has a shadow. */
pim_shadow pim_step_shadow(pim_context *t, const pim_step_row *step, uint32_t a, uint32_t b,
                           uint32_t c);

#endif
