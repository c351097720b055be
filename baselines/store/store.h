/* The host's side of what the PIM baselines share: each module's cells and its hash table. */
#ifndef BASELINES_STORE_STORE_H
#define BASELINES_STORE_STORE_H

#include "baselines/module/wire.h"
#include <pimtree_kind.h>

extern const pim_program baseline_program;

typedef struct module_store {
    const pim_allocator *allocator;
    uint32_t modules;
    uint32_t capacity_cells; /* of each module */
    store_layout layout;
    store_status *status; /* of each module, after the last change */
} module_store;

/* Call store_close even if this fails. */
pim_error store_open(module_store *store, batch *b, const index_setting *setting, uint64_t seed);
void store_close(module_store *store);

/* A section of `count` tasks, which go to `modules`, and have no replies. */
#define STORE_SECTION(task_kind, task_array, module_array, task_count)                             \
    ((batch_section){.kind = (task_kind),                                                          \
                     .count = (task_count),                                                        \
                     .modules = (module_array),                                                    \
                     .tasks = (task_array),                                                        \
                     .task_bytes = sizeof(__typeof__(*(task_array)))})

/* The same with replies. */
#define STORE_QUERIES(task_kind, task_array, module_array, task_count, reply_array)                \
    ((batch_section){.kind = (task_kind),                                                          \
                     .count = (task_count),                                                        \
                     .modules = (module_array),                                                    \
                     .tasks = (task_array),                                                        \
                     .task_bytes = sizeof(__typeof__(*(task_array))),                              \
                     .replies = (reply_array),                                                     \
                     .reply_bytes = sizeof(__typeof__(*(reply_array)))})

/* One task of `kind` for each module, whose word means nothing. */
batch_section store_signal(const module_store *store, uint8_t kind);

/* The section that ends each change: it refreshes `status`. */
batch_section store_status_section(module_store *store);

uint32_t store_free_cells(const module_store *store, uint32_t module);

/* The error for a module that lacks the memory. */
pim_error store_full(batch *b, uint32_t module, uint64_t needed_bytes, uint32_t free_bytes);

/* Fails unless each module m has needs_cells[m] free cells. */
pim_error store_check_room(const module_store *store, batch *b, const uint64_t *needs_cells);

/* The cells that these keys take in a local list. */
uint64_t store_list_cells(const module_store *store, const uint64_t *keys, size_t count);

/* The changes as tasks, in scratch memory. */
pim_error store_pairs(batch *b, change_list changes, wire_pair **pairs);

/* Looks keys[i] up in the hash table of modules[i]. One round each. */
pim_error store_get(batch *b, const uint64_t *keys, const uint16_t *modules, size_t count,
                    pimtree_answer *answers);
pim_error store_update(batch *b, change_list changes, const uint16_t *modules);

/* Sets `keys` and `mram_bytes`. */
void store_describe(const module_store *store, pimtree_info *info);

#endif
