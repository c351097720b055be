/* What a module does for each kind of task in wire.h. */
#ifndef PIMTREE_MODULE_HANDLERS_H
#define PIMTREE_MODULE_HANDLERS_H

#include "pimtree/module/pool.h"

/* l3.c */
void l3_format(void);
void l3_search(const void *keys, void *replies, uint32_t count);
void l3_edit(const task_list *list);

/* chunk.c */
void chunk_search(const void *tasks, void *replies, uint32_t count);
void chunk_search_quads(const void *tasks, void *replies, uint32_t count);
void chunk_read_range(const void *task, task_stream *stream);
void chunk_read_from(const void *task, task_stream *stream);
void chunk_read_all(const void *task, task_stream *stream);
void chunk_create(const void *task, void *reply);
void chunk_copy_keys(const void *task, void *reply);
void chunk_drop(const void *task, void *reply);
void chunk_trim(const void *task, void *reply);
void chunk_add(const task_list *list);
void chunk_remove(const task_list *list);

/* table.c and table_size.c */
void table_format(uint32_t end);
void table_status(module_status *status);
void table_contains(const void *tasks, void *replies, uint32_t count);
void table_get_or_update(const task_list *list);
void table_fetch(const void *tasks, void *replies, uint32_t count);
void table_expect(const task_list *list);
void table_put(const task_list *list);
void table_erase(const task_list *list);

#endif
