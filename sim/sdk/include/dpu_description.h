/* A rank's sizes and clock, from the profile. The layout is that of UPMEM's library. */
#ifndef DPU_DESCRIPTION_H
#define DPU_DESCRIPTION_H

#include "dpu_types.h"

PIM_SDK_BEGIN

/* clang-format off */
typedef enum _dpu_chip_id_e {
    vD, vD_cas, vD_fun, vD_asic1, vD_asic8, vD_fpga1, vD_fpga8, vD_asic4, vD_fpga4,
    vD_fun_v1_4 = 66, vD_asic1_v1_4, vD_asic8_v1_4, vD_fpga1_v1_4, vD_fpga8_v1_4, vD_asic4_v1_4,
    vD_fpga4_v1_4
} dpu_chip_id_e;
/* clang-format on */

#define NEXT_DPU_CHIP_IDX 16

/* Numbers the chips above without a gap. */
static inline unsigned chip_id_to_idx(dpu_chip_id_e chip)
{
    unsigned id = chip, later = id - vD_fun_v1_4;
    return id <= vD_fpga4 ? id : later < 7 ? vD_fpga4 + 1 + later : NEXT_DPU_CHIP_IDX;
}

struct dpu_hw_description_t {
    struct {
        dpu_chip_id_e chip_id;
    } signature;
    struct {
        struct dpu_carousel_config carousel;
        uint32_t fck_frequency_in_mhz; /* a DPU's clock is this over clock_division */
        uint8_t reset_wait_duration, std_temperature, clock_division;
    } timings;
    struct {
        uint8_t nr_of_control_interfaces, nr_of_dpus_per_control_interface, ci_mask;
    } topology;
    struct {
        mram_size_t mram_size; /* bytes */
        wram_size_t wram_size; /* 32-bit words */
        iram_size_t iram_size; /* instructions */
        uint8_t ci_pc_lsb_nr_phys_bits;
    } memories;
    struct {
        struct dpu_bit_config pcb_transformation;
        uint8_t nr_of_threads;
        uint32_t nr_of_atomic_bits, nr_of_notify_bits;
        uint8_t nr_of_work_registers_per_thread;
    } dpu;
};

typedef struct _dpu_description_t {
    struct dpu_hw_description_t hw;
    dpu_type_t type;
    struct {
        bool mram_access_by_dpu_only, api_must_switch_mram_mux, init_mram_mux, do_iram_repair,
            do_wram_repair, ignore_vpd, enable_cycle_accurate_behavior, disable_api_safe_checks,
            disable_reset_on_alloc, ila_control_refresh;
    } configuration;
    uint32_t refcount;
    void *lacking_in_the_simulated_sdk[2];
} * dpu_description_t;

/* Take a reference, and give one up. */
PIM_SDK_API void dpu_acquire_description(dpu_description_t description);
PIM_SDK_API void dpu_free_description(dpu_description_t description);

PIM_SDK_END

#endif
