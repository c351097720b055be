/* The program that a DPU has loaded. */
#ifndef DPU_PROGRAM_H
#define DPU_PROGRAM_H
#pragma GCC system_header

#include "dpu_elf.h"

PIM_SDK_BEGIN

/* It lives until its DPUs are freed. Find its symbols with dpu_get_symbol. */
struct dpu_program_t {
    uint64_t lacking_in_the_simulated_sdk[9];
    char *program_path; /* NULL if it came from memory */
};

/* NULL if it has none. */
PIM_SDK_API struct dpu_program_t *dpu_get_program(struct dpu_t *dpu);

/* An error unless one call loaded all of the set. */
PIM_SDK_API dpu_error_t dpu_get_common_program(struct dpu_set_t *set,
                                               struct dpu_program_t **program);

PIM_SDK_LACKS(void, dpu_init_program_ref, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_take_program_ref, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_free_program, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(void, dpu_set_program, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_load_elf_program, PIM_SDK_NO_ELF)
PIM_SDK_LACKS(dpu_error_t, dpu_load_elf_program_from_memory, PIM_SDK_NO_ELF)

PIM_SDK_END

#endif
