/* What UPMEM's debugger, profiler and energy probe use. The simulated SDK has only the names. */
#ifndef DPU_DEBUG_H
#define DPU_DEBUG_H
#pragma GCC system_header

#include "dpu_elf.h"

PIM_SDK_BEGIN

#define PIM_SDK_NO_DEBUGGER "a fault prints its backtrace, and gdb can step through a DPU's source"
PIM_SDK_LACKS(dpu_error_t, dpu_extract_pcs_for_dpu, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_extract_context_for_dpu, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_restore_context_for_dpu, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_initialize_fault_process_for_dpu, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_finalize_fault_process_for_dpu, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_execute_thread_step_in_fault_for_dpu, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_set_debug_slice_info, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_restore_mux_context_for_rank, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_save_context_for_rank, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_restore_context_for_rank, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_create_core_dump, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(void, dpu_free_dpu_context, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_context_fill_from_rank, PIM_SDK_NO_DEBUGGER)
PIM_SDK_LACKS(dpu_error_t, dpu_pop_debug_context, PIM_SDK_NO_DEBUGGER)

/* clang-format off */
enum dpu_profiling_type_e {
    DPU_PROFILING_NOP, DPU_PROFILING_MCOUNT, DPU_PROFILING_STATS, DPU_PROFILING_SAMPLES,
    DPU_PROFILING_SECTIONS
};
/* clang-format on */
typedef struct _dpu_profiling_context_t PIM_SDK_OPAQUE *dpu_profiling_context_t;

#define PIM_SDK_NO_PROFILER "PIMSIM_PROFILE=FILE profiles any program"
PIM_SDK_LACKS(dpu_error_t, dpu_fill_profiling_info, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(dpu_error_t, dpu_patch_profiling_for_dpu, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(void, dpu_collect_statistics_profiling, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(void, dpu_collect_samples_profiling, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(void, dpu_dump_statistics_profiling, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(void, dpu_dump_samples_profiling, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(dpu_error_t, dpu_set_magic_profiling_for_dpu, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(void, dpu_dump_section_profiling, PIM_SDK_NO_PROFILER)
PIM_SDK_LACKS(dpu_profiling_context_t, dpu_get_profiling_context, PIM_SDK_NO_PROFILER)

struct dpu_probe_t PIM_SDK_OPAQUE;
enum { DPU_ENERGY, DPU_TIME, DPU_AVERAGE, DPU_ACCUMULATE };

#define PIM_SDK_NO_PROBE "only hardware has an energy probe, so build without it"
PIM_SDK_LACKS(dpu_error_t, dpu_probe_init, PIM_SDK_NO_PROBE)
PIM_SDK_LACKS(dpu_error_t, dpu_probe_deinit, PIM_SDK_NO_PROBE)
PIM_SDK_LACKS(dpu_error_t, dpu_probe_start, PIM_SDK_NO_PROBE)
PIM_SDK_LACKS(dpu_error_t, dpu_probe_stop, PIM_SDK_NO_PROBE)
PIM_SDK_LACKS(dpu_error_t, dpu_probe_get, PIM_SDK_NO_PROBE)

PIM_SDK_END

#endif
