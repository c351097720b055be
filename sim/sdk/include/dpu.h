/* dpu.h: UPMEM's host API, on simulated DPUs.
 *
 * It behaves as UPMEM's library does, also where that is a trap:
 *
 * - Ranks may differ in size. Never compute a DPU's rank from its position.
 * - A push has one offset and one length. It skips a DPU with no prepared buffer in silence, and
 *   if its symbol or its range is wrong, it leaves the buffers prepared for the next push.
 * - dpu_status waits for the launch to end.
 * - An asynchronous call's error is returned by every later call on its ranks, until dpu_free.
 * - A load resets a program's variables, but not the rest of MRAM. A launch resets nothing.
 * - An asynchronous call returns at once, so its buffers must outlive it.
 * - A DPU that has faulted stays so until its rank is reset or freed.
 * - UPMEM_PROFILE is joined after the caller's profile string, and wins.
 *
 * The modelled times go to standard error at exit. These variables are read at dpu_alloc:
 *
 *     PIMSIM_MACHINE        the machine's profile: a name or a file
 *     PIMSIM_REPORT         a file for the modelled times, as JSON
 *     PIMSIM_RANKS          how many ranks there are: 40 by default
 *     PIMSIM_UNEVEN_RANKS   1: most ranks lack a few DPUs
 *     PIMSIM_STRICT         1: garbage in fresh MRAM, and a fault for what hardware forgives
 *     PIMSIM_AS_HARDWARE    1: accept a profile string that demands backend=hw
 */
#ifndef DPU_H
#define DPU_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "dpu_bank_interface_pmc.h"
#include "dpu_checkpoint.h"
#include "dpu_error.h"
#include "dpu_fifo.h"
#include "dpu_macro_utils.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

/* ---- Errors ---- */

/* Prints the error and where it happened. Returns whether there is one. */
PIM_SDK_API bool pim_sdk_complain(dpu_error_t error, const char *file, int line,
                                  const char *function);

#define DPU_CHECK(call, on_error)                                                                  \
    do {                                                                                           \
        if (pim_sdk_complain((call), __FILE__, __LINE__, __func__)) {                              \
            on_error;                                                                              \
        }                                                                                          \
    } while (0)

#define DPU_ASSERT(call) DPU_CHECK(call, exit(EXIT_FAILURE))

/* ---- Sets ---- */

#define DPU_ALLOCATE_ALL UINT_MAX

/* `profile` is NULL, or "key=value" pairs split by commas. */
PIM_SDK_API dpu_error_t dpu_alloc(uint32_t dpus, const char *profile, struct dpu_set_t *set);
PIM_SDK_API dpu_error_t dpu_alloc_ranks(uint32_t ranks, const char *profile, struct dpu_set_t *set);
PIM_SDK_API dpu_error_t dpu_free(struct dpu_set_t set);

PIM_SDK_API dpu_error_t dpu_get_nr_dpus(struct dpu_set_t set, uint32_t *dpus);
PIM_SDK_API dpu_error_t dpu_get_nr_ranks(struct dpu_set_t set, uint32_t *ranks);

struct dpu_set_rank_iterator_t {
    struct dpu_set_t *set;
    uint32_t count, next_idx;
    bool has_next;
    struct dpu_set_t next;
};

struct dpu_set_dpu_iterator_t {
    struct dpu_set_rank_iterator_t rank_iterator;
    uint32_t count, next_idx;
    bool has_next;
    struct dpu_set_t next;
};

/* The only rank of one DPU is that DPU. */
PIM_SDK_API struct dpu_set_rank_iterator_t dpu_set_rank_iterator_from(struct dpu_set_t *set);
PIM_SDK_API void dpu_set_rank_iterator_next(struct dpu_set_rank_iterator_t *iterator);
PIM_SDK_API struct dpu_set_dpu_iterator_t dpu_set_dpu_iterator_from(struct dpu_set_t *set);
PIM_SDK_API void dpu_set_dpu_iterator_next(struct dpu_set_dpu_iterator_t *iterator);

/* The same by position. False past the last member. */
PIM_SDK_API bool pim_sdk_dpu_at(struct dpu_set_t set, uint32_t position, struct dpu_set_t *dpu);
PIM_SDK_API bool pim_sdk_rank_at(struct dpu_set_t set, uint32_t position, struct dpu_set_t *rank);

/* The outer loop runs once, and gives the set an address. */
#define PIM_SDK_ITERATE(kind, set, assignments)                                                    \
    for (struct dpu_set_t pim_sdk_##kind##s = (set), *pim_sdk_##kind = &pim_sdk_##kind##s;         \
         pim_sdk_##kind; pim_sdk_##kind = NULL)                                                    \
        for (struct dpu_set_##kind##_iterator_t __##kind##_it =                                    \
                 dpu_set_##kind##_iterator_from(pim_sdk_##kind);                                   \
             assignments, __##kind##_it.has_next; dpu_set_##kind##_iterator_next(&__##kind##_it))
#define PIM_SDK_EACH(kind, set, member) PIM_SDK_ITERATE(kind, set, (member) = __##kind##_it.next)
#define PIM_SDK_EACH_COUNTED(kind, set, member, i)                                                 \
    PIM_SDK_ITERATE(kind, set, ((i) = __##kind##_it.count, (member) = __##kind##_it.next))

/* DPU_FOREACH (set, dpu) or DPU_FOREACH (set, dpu, i), and the same over ranks. */
#define DPU_FOREACH(...)                                                                           \
    PIM_SDK_FOURTH(__VA_ARGS__, PIM_SDK_EACH_COUNTED, PIM_SDK_EACH, ~)(dpu, __VA_ARGS__)
#define DPU_RANK_FOREACH(...)                                                                      \
    PIM_SDK_FOURTH(__VA_ARGS__, PIM_SDK_EACH_COUNTED, PIM_SDK_EACH, ~)(rank, __VA_ARGS__)

/* ---- Programs. `program` may be NULL. Loading one runs native code. ---- */

PIM_SDK_API dpu_error_t dpu_load(struct dpu_set_t set, const char *path,
                                 struct dpu_program_t **program);
PIM_SDK_API dpu_error_t dpu_load_from_memory(struct dpu_set_t set, uint8_t *image,
                                             size_t size_bytes, struct dpu_program_t **program);
PIM_SDK_API dpu_error_t dpu_load_from_incbin(struct dpu_set_t set, struct dpu_incbin_t *embedded,
                                             struct dpu_program_t **program);

/* Only __host and __mram variables have names. */
PIM_SDK_API dpu_error_t dpu_get_symbol(struct dpu_program_t *program, const char *name,
                                       struct dpu_symbol_t *symbol);

/* Defines `struct dpu_incbin_t name`, which holds the file. The size is stored before the bytes. */
/* clang-format off */
#define DPU_INCBIN(name, file) \
    __asm__(".pushsection .rodata\n.balign 8\n" \
            "pim_sdk_size_" #name ": .quad 2f - 1f\n" \
            "pim_sdk_image_" #name ":\n1: .incbin \"" file "\"\n2:\n.popsection"); \
    extern uint8_t pim_sdk_image_##name[] __asm__("pim_sdk_image_" #name) \
        __attribute__((visibility("hidden"))); \
    struct dpu_incbin_t name = {pim_sdk_image_##name, PIM_SDK_SIZE_IS_STORED, file};
/* clang-format on */
#define PIM_SDK_SIZE_IS_STORED SIZE_MAX

/* ---- Running ---- */

typedef enum _dpu_launch_policy_t { DPU_ASYNCHRONOUS, DPU_SYNCHRONOUS } dpu_launch_policy_t;

PIM_SDK_API dpu_error_t dpu_launch(struct dpu_set_t set, dpu_launch_policy_t policy);
PIM_SDK_API dpu_error_t dpu_status(struct dpu_set_t set, bool *done, bool *fault);
PIM_SDK_API dpu_error_t dpu_sync(struct dpu_set_t set);

/* A line that names one DPU, then what it printed in its last launch. */
PIM_SDK_API dpu_error_t dpu_log_read(struct dpu_set_t dpu, FILE *out);

typedef enum _dpu_callback_flags_t {
    DPU_CALLBACK_DEFAULT = 0,
    DPU_CALLBACK_ASYNC = 1,
    DPU_CALLBACK_NONBLOCKING = 2, /* the rank's later calls do not wait for it */
    DPU_CALLBACK_SINGLE_CALL = 4, /* once for the set, not once for each rank */
    DPU_CALLBACK_PARALLEL = 8     /* during a launch: not supported */
} dpu_callback_flags_t;

/* Calls `callback` for each rank, with its position, on a thread of that rank's. A single call,
 * or one for a single DPU, gets the whole set and UINT32_MAX. */
PIM_SDK_API dpu_error_t dpu_callback(struct dpu_set_t set,
                                     dpu_error_t (*callback)(struct dpu_set_t, uint32_t, void *),
                                     void *context, dpu_callback_flags_t flags);

/* ---- Transfers. In MRAM, offsets and lengths are multiples of 8; in WRAM, of 4. ---- */

typedef enum _dpu_xfer_t { DPU_XFER_TO_DPU, DPU_XFER_FROM_DPU } dpu_xfer_t;

typedef enum _dpu_xfer_flags_t {
    DPU_XFER_DEFAULT = 0,
    DPU_XFER_NO_RESET = 1, /* keep the prepared buffers */
    DPU_XFER_ASYNC = 2,
    DPU_XFER_PARALLEL = 4 /* during a launch: not supported */
} dpu_xfer_flags_t;

/* Gives each DPU of the set this buffer for the next push, or none if it is NULL. */
PIM_SDK_API dpu_error_t dpu_prepare_xfer(struct dpu_set_t set, void *buffer);

PIM_SDK_API dpu_error_t dpu_push_xfer(struct dpu_set_t set, dpu_xfer_t direction, const char *name,
                                      uint32_t offset, size_t length, dpu_xfer_flags_t flags);
PIM_SDK_API dpu_error_t dpu_broadcast_to(struct dpu_set_t set, const char *name, uint32_t offset,
                                         const void *from, size_t length, dpu_xfer_flags_t flags);
PIM_SDK_API dpu_error_t dpu_copy_to(struct dpu_set_t set, const char *name, uint32_t offset,
                                    const void *from, size_t length);
PIM_SDK_API dpu_error_t dpu_copy_from(struct dpu_set_t dpu, const char *name, uint32_t offset,
                                      void *to, size_t length);

PIM_SDK_API dpu_error_t dpu_push_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                             struct dpu_symbol_t symbol, uint32_t offset,
                                             size_t length, dpu_xfer_flags_t flags);
PIM_SDK_API dpu_error_t dpu_broadcast_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol,
                                                uint32_t offset, const void *from, size_t length,
                                                dpu_xfer_flags_t flags);
PIM_SDK_API dpu_error_t dpu_copy_to_symbol(struct dpu_set_t set, struct dpu_symbol_t symbol,
                                           uint32_t offset, const void *from, size_t length);
PIM_SDK_API dpu_error_t dpu_copy_from_symbol(struct dpu_set_t dpu, struct dpu_symbol_t symbol,
                                             uint32_t offset, void *to, size_t length);

/* ---- Pushes between MRAM and several host blocks a DPU. They need sgXferEnable=true. ---- */

struct sg_block_info {
    uint8_t *addr;
    uint32_t length;
};

/* Gives a DPU's next block, or returns false past its last. */
typedef bool (*get_block_func_t)(struct sg_block_info *block, uint32_t dpu, uint32_t position,
                                 void *context);

typedef struct get_block_t {
    get_block_func_t f;
    void *args;
    size_t args_size; /* an asynchronous push copies so many bytes of them */
} get_block_t;

typedef enum _dpu_sg_xfer_flags_t {
    DPU_SG_XFER_DEFAULT = 0,
    DPU_SG_XFER_ASYNC = 2,
    DPU_SG_XFER_DISABLE_LENGTH_CHECK = 4 /* the blocks may sum to less, or more, than `length` */
} dpu_sg_xfer_flags_t;

PIM_SDK_API dpu_error_t dpu_push_sg_xfer(struct dpu_set_t set, dpu_xfer_t direction,
                                         const char *name, uint32_t offset, size_t length,
                                         get_block_t *blocks, dpu_sg_xfer_flags_t flags);
PIM_SDK_API dpu_error_t dpu_push_sg_xfer_symbol(struct dpu_set_t set, dpu_xfer_t direction,
                                                struct dpu_symbol_t symbol, uint32_t offset,
                                                size_t length, get_block_t *blocks,
                                                dpu_sg_xfer_flags_t flags);

PIM_SDK_END

#endif
