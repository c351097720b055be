/* The types of UPMEM's host API. */
#ifndef DPU_TYPES_H
#define DPU_TYPES_H

#include <stddef.h>
#include <stdint.h>

#define DPU_MRAM_HEAP_POINTER_NAME "__sys_used_mram_end"

typedef uint32_t dpu_id_t;
typedef uint32_t wram_addr_t, wram_size_t, mram_addr_t, mram_size_t;
typedef uint32_t dpu_mem_max_addr_t, dpu_mem_max_size_t;

struct dpu_t;
struct dpu_rank_t;
struct dpu_program_t;

typedef enum { DPU_SET_RANKS, DPU_SET_DPU } dpu_set_kind_t;

struct pim_sdk_rank_list {
    uint32_t nr_ranks;
    struct dpu_rank_t **ranks;
};

/* An allocation, one of its ranks, or one of its DPUs. */
struct dpu_set_t {
    dpu_set_kind_t kind;
    union {
        struct pim_sdk_rank_list list;
        struct dpu_t *dpu;
    };
};

/* MRAM's addresses start at 0x08000000. */
struct dpu_symbol_t {
    uint32_t address, size;
};

/* A program that DPU_INCBIN has put in the host's executable. */
struct dpu_incbin_t {
    uint8_t *buffer;
    size_t size;
    const char *path;
};

#endif
