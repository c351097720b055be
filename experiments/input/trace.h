/* The traces that YCSB's BasicDB prints:
 *
 *     READ usertable user8039170344728911868 [ <all fields>]
 *     SCAN usertable user3825389269942078911 70 [ <all fields>]
 *
 * Only the leading fields are read, as the values that follow are not escaped.
 */
#ifndef EXPERIMENTS_INPUT_TRACE_H
#define EXPERIMENTS_INPUT_TRACE_H

#include "experiments/input/operation.h"
#include "sim/text/lines.h"

/* Whether the line is a trace's request. */
bool trace_starts(const char *line);

/* Leaves *found false on a line of the banner, the status or the summary. An insert or an update
 * gets `value`. */
pim_error trace_read(const pim_lines *lines, char *line, uint64_t value, operation *op, bool *found,
                     pim_message *why);

#endif
