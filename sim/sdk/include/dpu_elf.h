/* UPMEM's reader and loader of ELF files. The simulated SDK has only their names. */
#ifndef DPU_ELF_H
#define DPU_ELF_H
#pragma GCC system_header

#include "dpu_error.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

#ifndef EM_DPU
#define EM_DPU 245
#endif

typedef struct dpu_elf_symbol {
    char *name;
    unsigned value, size;
} dpu_elf_symbol_t;

typedef struct dpu_elf_symbols {
    unsigned nr_symbols;
    dpu_elf_symbol_t *map;
} dpu_elf_symbols_t;

typedef void *dpu_elf_file_t;
typedef struct _dpu_elf_runtime_info_item PIM_SDK_OPAQUE dpu_elf_runtime_info_item_t;
typedef struct _dpu_elf_runtime_info PIM_SDK_OPAQUE dpu_elf_runtime_info_t;

typedef enum _dpu_loader_target_t {
    DPU_LOADER_TARGET_RANK,
    DPU_LOADER_TARGET_DPU
} dpu_loader_target_t;
typedef struct _dpu_loader_env_t PIM_SDK_OPAQUE *dpu_loader_env_t;
typedef struct _dpu_loader_context_t PIM_SDK_OPAQUE *dpu_loader_context_t;
typedef dpu_error_t (*mem_patch_function_t)(dpu_loader_env_t, void *, uint32_t, uint32_t, bool);

#define PIM_SDK_NO_ELF "use dpu_load, and then dpu_get_symbol"
PIM_SDK_LACKS(dpu_error_t, dpu_elf_open, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_elf_map, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_elf_close, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_elf_load_section, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_elf_load_symbols, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_elf_free_symbols, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_elf_get_sections, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_elf_get_runtime_info, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, free_runtime_info, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_elf_create_core_dump, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_loader_fill_dpu_context, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_loader_fill_rank_context, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_elf_load, PIM_SDK_NO_ELF)

PIM_SDK_END

#endif
