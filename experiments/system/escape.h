/* Writes any text so that it stays text in each language that we write. */
#ifndef EXPERIMENTS_SYSTEM_ESCAPE_H
#define EXPERIMENTS_SYSTEM_ESCAPE_H

#include <stdio.h>

/* A string. Bytes that are not UTF-8 become U+FFFD. */
void escape_json(FILE *out, const char *text);

/* A field. One that a spreadsheet would run as a formula gains a leading apostrophe. */
void escape_csv(FILE *out, const char *text);

/* One such field of all the texts, with semicolons between them. */
void escape_csv_list(FILE *out, const char *const *texts, size_t count);

/* The text of an element, or of an attribute in double quotes. */
void escape_html(FILE *out, const char *text);

/* One word of sh. */
void escape_shell(FILE *out, const char *text);

/* A string in which nothing is substituted. Line breaks stay line breaks in the picture. */
void escape_gnuplot(FILE *out, const char *text);

#endif
