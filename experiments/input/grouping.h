/* Whether a row of a file of keys, such as 1,234 or 1 234, is a key and a value or one number with
 * grouped digits. It is taken as a pair for now, and the whole file decides:
 *
 *     a row such as 7,10, or a header of two columns      a pair
 *     no such sign, and a comma                           an error
 *     no such sign, and a space                           a pair, with a remark; but an error if
 * the file shows that it has one column
 */
#ifndef EXPERIMENTS_INPUT_GROUPING_H
#define EXPERIMENTS_INPUT_GROUPING_H

#include "experiments/input/row.h"
#include "sim/text/lines.h"

typedef struct mark_evidence {
    bool separates;
    pim_message doubt; /* about the first row that could be either, or empty */
} mark_evidence;

typedef struct grouping {
    mark_evidence comma, space;
    bool spaces_group; /* by some sign */
} grouping;

/* Whether the row is also one number with grouped digits. */
bool could_be_one_number(const row *cells);

/* Takes note of a header, or of a title, which may be one. */
void grouping_weigh_heading(grouping *seen, const row *cells, bool is_header);

void grouping_weigh_row(grouping *seen, const row *cells, const pim_lines *lines);

bool grouping_is_in_doubt(const grouping *seen);

/* At the end of the file. */
pim_error grouping_conclude(const grouping *seen, pim_message *remark, pim_message *why);

#endif
