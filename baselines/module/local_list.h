/* A module's skip list.
 *
 *     head[2] ------------------> o ---------------> 0      express cells: the neighbour's key,
 *     head[1] ------> o --------> o ------> o -----> 0      right and down
 *     head[0] -> 3 -> 5 -> 6 ---> 9 -> 11 -> 12 ---> 0      pair cells
 */
#ifndef BASELINES_MODULE_LOCAL_LIST_H
#define BASELINES_MODULE_LOCAL_LIST_H

#include "baselines/module/cells.h"

void list_predecessor(const void *task, void *reply);
void list_scan(const void *task, task_stream *stream);

/* Every tasklet calls these. The tasks' keys ascend. With `hashed`, new pairs enter the hash table
 * too; a deleted pair must have left it already. */
void list_insert(const task_list *tasks, bool hashed);
void list_delete(const task_list *tasks);

/* Hangs the runs of a bulk load on the end of their levels. */
void list_append(const task_list *tasks);

#endif
