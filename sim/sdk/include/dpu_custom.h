/* The calls that talk to a DIMM itself: its control interface (ufi/), its repair data and its
 * driver. The simulated SDK has only their names. */
#ifndef DPU_CUSTOM_H
#define DPU_CUSTOM_H
#pragma GCC system_header

#include "dpu_error.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

/* clang-format off */
typedef enum _dpu_custom_command_t {
    DPU_COMMAND_DPU_SOFT_RESET, DPU_COMMAND_ALL_SOFT_RESET, DPU_COMMAND_DPU_PREEXECUTION,
    DPU_COMMAND_ALL_PREEXECUTION, DPU_COMMAND_DPU_POSTEXECUTION, DPU_COMMAND_ALL_POSTEXECUTION,
    DPU_COMMAND_CUSTOM_LABEL, DPU_COMMAND_POSTMORTEM, DPU_COMMAND_SYSTEM_REPORT,
    DPU_COMMAND_BINARY_PATH, DPU_COMMAND_EVENT_START, DPU_COMMAND_EVENT_END,
    DPU_COMMAND_SET_SLICE_INFO
} dpu_custom_command_t;

#define PIM_SDK_DIMM_CALLS(X) \
    X(dpu_custom_for_rank) X(dpu_custom_for_dpu) X(dpu_vpd_get_vpd_path) \
    X(dpu_vpd_get_pull_vpd_path) X(dpu_vpd_init) X(dpu_vpd_db_init) X(dpu_vpd_db_update) \
    X(dpu_vpd_db_destroy) X(dpu_vpd_update_from_mcu) X(dpu_vpd_write) X(dpu_vpd_db_write) \
    X(dpu_vpd_commit_to_device) X(dpu_vpd_db_commit_to_device) \
    X(dpu_vpd_commit_to_device_from_file) X(dpu_vpd_db_commit_to_device_from_file) \
    X(dpu_vpd_add_repair_entry) X(dpu_vpd_disable_dpu) X(dpu_vpd_enable_dpu) \
    X(ufi_exec_write_structure) X(ufi_exec_void_frame) X(ufi_exec_8bit_frame) X(ufi_byte_order) \
    X(ufi_soft_reset) X(ufi_bit_config) X(ufi_identity) X(ufi_thermal_config) \
    X(ufi_create_ci_mask) X(ufi_select_all) X(ufi_select_all_uncached) \
    X(ufi_select_all_even_disabled) X(ufi_select_group) X(ufi_select_group_uncached) \
    X(ufi_select_dpu) X(ufi_select_dpu_uncached) X(ufi_select_dpu_even_disabled) \
    X(ufi_write_group) X(ufi_carousel_config) X(ufi_clear_debug_replace) \
    X(ufi_clear_fault_poison) X(ufi_clear_fault_bkp) X(ufi_clear_fault_dma) \
    X(ufi_clear_fault_mem) X(ufi_clear_fault_dpu) X(ufi_clear_fault_intercept) \
    X(ufi_clear_run_bit) X(ufi_iram_repair_config) X(ufi_wram_repair_config) X(ufi_get_pc_mode) \
    X(ufi_set_pc_mode) X(ufi_set_stack_direction) X(ufi_write_dma_ctrl) X(ufi_read_dma_ctrl) \
    X(ufi_clear_dma_ctrl) X(ufi_set_mram_mux) X(ufi_iram_write) X(ufi_iram_read) \
    X(ufi_wram_write) X(ufi_wram_read) X(ufi_thread_boot) X(ufi_thread_resume) \
    X(ufi_read_run_bit) X(ufi_read_dpu_run) X(ufi_read_dpu_fault) X(ufi_set_dpu_fault_and_step) \
    X(ufi_set_bkp_fault) X(ufi_set_poison_fault) X(ufi_read_bkp_fault) X(ufi_read_poison_fault) \
    X(ufi_read_and_clear_dma_fault) X(ufi_read_and_clear_mem_fault) \
    X(ufi_read_bkp_fault_thread_index) X(ufi_read_dma_fault_thread_index) \
    X(ufi_write_dma_ctrl_datas) X(ufi_read_mem_fault_thread_index) X(ufi_debug_replace_stop) \
    X(ufi_debug_pc_read) X(ufi_debug_pc_sample) X(__dpu_bank_interface_pmc_enable) \
    X(__dpu_bank_interface_pmc_disable) X(__dpu_bank_interface_pmc_stop_counters) \
    X(__dpu_bank_interface_pmc_read_reg32) X(__dpu_bank_interface_pmc_read_reg64) \
    X(dpu_bit_config_compute) X(dpu_bit_config_dpu2cpu) X(dpu_bit_config_cpu2dpu) X(ufi_next_ci) \
    X(ufi_select_cis) X(ci_prepare_mask) X(ci_fill_selected_dpu_mask) X(ci_commit_commands) \
    X(ci_update_commands) X(ci_exec_byte_discovery) X(ci_exec_reset_cmd) X(ci_exec_8bit_cmd) \
    X(ci_exec_32bit_cmd) X(ci_exec_void_cmd) X(ci_exec_wait_mask_cmd) X(ci_get_color) \
    X(ci_reset_rank) X(ci_reset_dpu) X(ci_disable_dpu) X(dpu_switch_mux_for_dpu_line) \
    X(dpu_switch_mux_for_rank) X(ci_debug_init_dpu) X(ci_debug_teardown_dpu) \
    X(ci_debug_step_dpu) X(ci_debug_read_pcs_dpu) X(ci_debug_extract_context_dpu) \
    X(ci_debug_restore_context_dpu) X(ci_debug_save_context_rank) \
    X(ci_debug_restore_mux_context_rank) X(ci_debug_restore_context_rank) X(setup_for_onboot) \
    X(host_synchronize) X(dpu_dma_shuffling_box_config) X(dpu_wavegen_config) \
    X(fetch_dma_and_wavegen_configs) X(dpu_dma_config) X(ci_copy_to_irams_rank) \
    X(ci_copy_to_irams_dpu) X(ci_copy_to_irams_matrix) X(ci_copy_from_irams_dpu) \
    X(ci_copy_from_irams_matrix) X(ci_copy_to_mrams) X(ci_copy_from_mrams) \
    X(ci_copy_to_wrams_rank) X(ci_copy_to_wrams_dpu) X(ci_copy_to_wrams_matrix) \
    X(ci_copy_from_wrams_dpu) X(ci_copy_from_wrams_matrix) X(ci_start_thread_rank) \
    X(ci_start_thread_dpu) X(ci_poll_rank) X(ci_sample_pc_dpu)
/* clang-format on */

typedef void *dpu_custom_command_args_t;
enum dpu_vpd_error { DPU_VPD_OK };
struct dpu_vpd PIM_SDK_OPAQUE;
struct dpu_vpd_database PIM_SDK_OPAQUE;
struct dpu_vpd_repair_entry PIM_SDK_OPAQUE;

#define PIM_SDK_NO_DIMM(name)                                                                      \
    PIM_SDK_LACKS(dpu_error_t, name, "it needs a real DIMM, so use the calls of dpu.h")
PIM_SDK_DIMM_CALLS(PIM_SDK_NO_DIMM)

PIM_SDK_END

#endif
