/* A word `@FILE` on the command line stands for the words in that file. */
#ifndef SIM_COMPILER_RESPONSE_H
#define SIM_COMPILER_RESPONSE_H

#include "sim/compiler/tools.h"

/* Adds the file's words, which a shell's quotes and backslashes may hold together. */
pim_error read_response_file(const char *path, word_list *words, pim_message *why);

#endif
