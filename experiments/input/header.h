/* The row above a table's data that names its columns. */
#ifndef EXPERIMENTS_INPUT_HEADER_H
#define EXPERIMENTS_INPUT_HEADER_H

#include "experiments/input/row.h"

typedef enum column_role { COLUMN_OPERATION, COLUMN_KEY, COLUMN_VALUE, COLUMN_ROLES } column_role;

#define NO_COLUMN ((size_t)-1)

typedef struct header {
    size_t columns[COLUMN_ROLES];
    char separator;
    bool value_guessed; /* from its place, as it has another name */
    bool selects; /* the table has other columns, or another order, so cells are picked by column */
} header;

/* False, leaving *found as it was, unless the row names a column of keys. */
bool header_read(const row *cells, header *found);

/* Leaves in the row only the operation, the key and the value, in that order. False if it has no
 * key. */
bool header_select(const header *names, row *cells);

#endif
