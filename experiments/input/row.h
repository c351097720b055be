/* A line of a table, as people and spreadsheets write one, split into its cells. */
#ifndef EXPERIMENTS_INPUT_ROW_H
#define EXPERIMENTS_INPUT_ROW_H

#include <stdbool.h>
#include <stddef.h>

enum { ROW_MAX_CELLS = 256 };

/* Only the cells that are not empty. Those past the limit are dropped. */
typedef struct row {
    size_t count;
    char *cells[ROW_MAX_CELLS];
    size_t columns[ROW_MAX_CELLS]; /* from 0, counting the empty cells too */
    char separator;                /* the first tab, comma, semicolon or bar; 0 if there was none */
    bool spaced;                   /* some cell was split from the next by spaces alone */
    bool tight;                    /* no spaces or quotes around any cell */
} row;

/* Splits the line in place, up to a # comment, and removes quotes. Cells end at `separator` or, if
 * that is 0, at spaces and at any separator. */
void row_split(char *line, char separator, row *cells);

/* The cell in `column`, or NULL if that is empty. */
char *row_cell(const row *cells, size_t column);

#endif
