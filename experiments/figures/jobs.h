/* Runs the jobs of a command that keeps its points, or prints them for others to run. */
#ifndef EXPERIMENTS_FIGURES_JOBS_H
#define EXPERIMENTS_FIGURES_JOBS_H

#include "experiments/command/options.h"
#include "experiments/figures/sweep.h"

/* For each unfinished job, a line of sh that repeats the user's command with --job. */
pim_error jobs_print(const sweep *runs, const char *command_name, command_id command,
                     const settings *user, pim_message *why);

/* Runs those that are unfinished, or only that of --job, if all of them fit in memory. */
pim_error jobs_run(const sweep *runs, const settings *user, pim_message *why);

#endif
