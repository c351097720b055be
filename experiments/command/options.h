/* The command line. One table, in options.c, drives parsing, --help and a result's `config`. */
#ifndef EXPERIMENTS_COMMAND_OPTIONS_H
#define EXPERIMENTS_COMMAND_OPTIONS_H

#include "experiments/workload/settings.h"

#include <stdio.h>

typedef enum command_id {
    COMMAND_RUN = 1,
    COMMAND_REPLAY = 2,
    COMMAND_GENERATE = 4,
    COMMAND_FIGURES = 8
} command_id;

/* Fills *s from the words after the command's name, which it borrows. Free it even on failure. */
pim_error options_parse(command_id command, int count, char **words, settings *s, pim_message *why);
void options_free(settings *s);

void options_print_help(command_id command, FILE *out);

#endif
