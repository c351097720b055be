/* A module's state, its locks and its allocator. The host sends no batch that would not fit. */
#ifndef BASELINES_MODULE_CELLS_H
#define BASELINES_MODULE_CELLS_H

#include <pim_tasks.h>
#include <stddef.h>

#include "baselines/module/wire.h"

extern store_state store;

/* Locks one of a pool of mutexes. A tasklet holds one at a time. */
void store_lock(uint32_t number);
void store_unlock(uint32_t number);

void store_count_pairs(int32_t change);

/* No section both allocates and frees, so a freed cell keeps its key until the section ends. */
uint32_t cell_allocate(void);
void cell_free(uint32_t at);

void cell_set_value(uint32_t at, uint64_t value);

static inline void emit_pair(task_stream *stream, uint64_t key, uint64_t value)
{
    union {
        wire_pair pair;
        uint32_t words[4];
    } found = {{key, value}};
    task_emit(stream, found.words, 4);
}

/* An insert that needs two rounds reserves its cells in the first and keeps them in the second. If
 * the host fails in between, the next insert releases them. */
void cells_reserve(const void *task, void *reply);
void cells_keep(const task_list *list);
void cells_release(const task_list *list);

#endif
