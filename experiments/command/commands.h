/* The commands. main.c prints the cause of an error, and checks standard output at the end.
 * PIM_ERROR_ARGUMENT and PIM_ERROR_INPUT exit with 2, and any other error with 1. */
#ifndef EXPERIMENTS_COMMAND_COMMANDS_H
#define EXPERIMENTS_COMMAND_COMMANDS_H

#include "experiments/workload/settings.h"

pim_error command_run(settings *s, pim_message *why);
pim_error command_replay(settings *s, pim_message *why);
pim_error command_generate(settings *s, pim_message *why);
pim_error command_conform(settings *s, pim_message *why);
pim_error command_sweep(settings *s, pim_message *why);
pim_error command_figures(settings *s, pim_message *why);
pim_error command_calibrate(settings *s, pim_message *why);

#endif
