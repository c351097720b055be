/* The handlers that every baseline's program has. */
#ifndef BASELINES_MODULE_STORE_TASKS_H
#define BASELINES_MODULE_STORE_TASKS_H

#include "baselines/module/hash_table.h"

/* With an empty hash table. */
void store_set_up(const void *task, void *reply);

void store_report_status(const void *task, void *reply);
void store_read_cell(const void *task, void *reply);
void store_get(const void *task, void *reply);
void store_update(const void *task, void *reply);

/* A bulk load. */
void store_report_fresh(const void *task, void *reply);
void store_copy(const void *task, void *reply);
void store_adopt(const task_list *tasks);
void store_hash_nodes(const hash_task *run, uint32_t (*node_bytes)(uint32_t hash));

#endif
