/* The changes to preprocessed C that give its words the meaning that they have on a DPU. */
#ifndef SIM_COMPILER_TOKENS_H
#define SIM_COMPILER_TOKENS_H

#include <stdbool.h>
#include <stdio.h>

/* The annotation of a variable or a function whose races are deliberate. */
#define RACY_ANNOTATION "pimsim_racy"

/* Copies the text, line for line, with `long` widened to 64 bits and `long double` narrowed to 64.
 * Returns whether the program's meaning changed. */
bool rewrite_tokens(const char *text, FILE *out);

#endif
