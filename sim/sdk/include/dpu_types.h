/* The types of UPMEM's host API. */
#ifndef DPU_TYPES_H
#define DPU_TYPES_H

#include <stddef.h>
#include <stdint.h>

#include "dpu_target.h"
#include "pim_sdk.h"

#define DPU_MRAM_HEAP_POINTER_NAME "__sys_used_mram_end"

/* A rank is a grid: a slice is one chip, and a member is one of that chip's DPUs. */
#define DPU_MAX_NR_CIS 8
#define DPU_MAX_NR_DPUS_PER_CI 8
#define DPU_MAX_NR_GROUPS 8
#define DPU_BOOT_THREAD 0
#define DPU_BITFIELD_ALL ((dpu_bitfield_t)0xff)
#define DPU_API_DEPRECATED __attribute__((deprecated))

typedef uint8_t dpu_slice_id_t, dpu_member_id_t, dpu_group_id_t, dpu_thread_t, dpu_notify_bit_id_t;
typedef uint8_t dpu_bitfield_t, dpu_ci_bitfield_t;
typedef uint16_t dpu_rank_id_t, iram_addr_t, iram_size_t;
typedef uint32_t dpu_id_t, dpuword_t;
typedef uint32_t wram_addr_t, wram_size_t, mram_addr_t, mram_size_t;
typedef uint32_t dpu_mem_max_addr_t, dpu_mem_max_size_t;
typedef uint64_t dpuinstruction_t;

struct dpu_t;
struct dpu_rank_t;
struct dpu_program_t;
struct dpu_transfer_matrix;

typedef enum _dpu_set_kind_t { DPU_SET_RANKS, DPU_SET_DPU } dpu_set_kind_t;

struct pim_sdk_rank_list {
    uint32_t nr_ranks;
    struct dpu_rank_t **ranks;
};

/* Some ranks, or one DPU. */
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

typedef enum dpu_transfer_matrix_type_t {
    DPU_DEFAULT_XFER_MATRIX,
    DPU_SG_XFER_MATRIX
} dpu_transfer_matrix_type_t;

struct sg_xfer_buffer {
    uint32_t max_nr_blocks;
    uint8_t **blocks_addr;
    uint32_t *blocks_length;
    uint32_t nr_blocks;
};

/* The rest are settings of the hardware, and mean nothing here. */

typedef enum _dpu_clock_division_t {
    DPU_CLOCK_DIV8 = 0,
    DPU_CLOCK_DIV3 = 3,
    DPU_CLOCK_DIV4 = 4,
    DPU_CLOCK_DIV2 = 8
} dpu_clock_division_t;

struct dpu_bit_config {
    uint16_t cpu2dpu, dpu2cpu;
    uint8_t nibble_swap, stutter;
};

struct dpu_carousel_config {
    uint8_t cmd_duration, cmd_sampling, res_duration, res_sampling;
};

/* clang-format off */
enum dpu_slice_target_type {
    DPU_SLICE_TARGET_NONE, DPU_SLICE_TARGET_DPU, DPU_SLICE_TARGET_ALL, DPU_SLICE_TARGET_GROUP,
    NR_OF_DPU_SLICE_TARGETS
};
typedef enum _dpu_event_kind_t {
    DPU_EVENT_RESET, DPU_EVENT_EXTRACT_CONTEXT, DPU_EVENT_RESTORE_CONTEXT,
    DPU_EVENT_MRAM_ACCESS_PROGRAM, DPU_EVENT_LOAD_PROGRAM, DPU_EVENT_DEBUG_ACTION
} dpu_event_kind_t;
enum dpu_temperature {
    DPU_TEMPERATURE_LESS_THAN_50, DPU_TEMPERATURE_BETWEEN_50_AND_60,
    DPU_TEMPERATURE_BETWEEN_60_AND_70, DPU_TEMPERATURE_BETWEEN_70_AND_80,
    DPU_TEMPERATURE_BETWEEN_80_AND_90, DPU_TEMPERATURE_BETWEEN_90_AND_100,
    DPU_TEMPERATURE_BETWEEN_100_AND_110, DPU_TEMPERATURE_GREATER_THAN_110
};
enum dpu_pc_mode { DPU_PC_MODE_12, DPU_PC_MODE_13, DPU_PC_MODE_14, DPU_PC_MODE_15, DPU_PC_MODE_16 };
/* clang-format on */

struct dpu_slice_target PIM_SDK_OPAQUE;
struct dpu_repair_config PIM_SDK_OPAQUE;
struct dpu_context_t PIM_SDK_OPAQUE;

#endif
