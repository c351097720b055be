/* The parts that the pages of `figures` and of `sweep` share. A page needs no other file. */
#ifndef EXPERIMENTS_FIGURES_HTML_H
#define EXPERIMENTS_FIGURES_HTML_H

#include <stdio.h>

/* Up to and including the heading. */
void html_begin(FILE *out, const char *title);
void html_end(FILE *out);

/* Any text, between two pieces of markup. */
void html_put(FILE *out, const char *before, const char *text, const char *after);

/* Embeds the folder's NAME.svg, or says why there is none. */
void html_picture(FILE *out, const char *folder, const char *name, const char *description);

#endif
