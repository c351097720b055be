/* The counters at a v1B chip's MRAM. The simulated SDK has only the names. */
#ifndef DPU_BANK_INTERFACE_PMC_H
#define DPU_BANK_INTERFACE_PMC_H
#pragma GCC system_header

#include "dpu_error.h"
#include "dpu_types.h"

PIM_SDK_BEGIN

typedef enum {
    BANK_INTERFACE_PMC_NONE = 0,
    BANK_INTERFACE_PMC_LDMA_INSTRUCTION = 1,
    BANK_INTERFACE_PMC_SDMA_INSTRUCTION = 2,
    BANK_INTERFACE_PMC_READ_64BIT_INSTRUCTION = 4,
    BANK_INTERFACE_PMC_WRITE_64BIT_INSTRUCTION = 8,
    BANK_INTERFACE_PMC_HOST_ACTIVATE_COMMAND = 16,
    BANK_INTERFACE_PMC_HOST_REFRESH_COMMAND = 32,
    BANK_INTERFACE_PMC_ROW_HAMMER_REFRESH_COMMAND = 64,
    BANK_INTERFACE_PMC_CYCLES = 128
} bank_interface_pmc_event_t;

typedef enum {
    BANK_INTERFACE_PMC_32BIT_MODE,
    BANK_INTERFACE_PMC_64BIT_MODE
} bank_interface_pmc_mode_t;

typedef struct {
    bank_interface_pmc_mode_t mode;
    bank_interface_pmc_event_t counter_1, counter_2;
} bank_interface_pmc_config_t;

typedef union {
    struct {
        uint32_t counter_1, counter_2;
    } two_32bits;
    struct {
        uint64_t counter_1;
    } one_64bits;
} bank_interface_pmc_result_t;

#define PIM_SDK_NO_COUNTERS "PIMSIM_PROFILE=FILE counts the DMA of any program"
PIM_SDK_LACKS(dpu_error_t, dpu_bank_interface_pmc_enable, PIM_SDK_NO_COUNTERS)
PIM_SDK_LACKS(dpu_error_t, dpu_bank_interface_pmc_disable, PIM_SDK_NO_COUNTERS)
PIM_SDK_LACKS(dpu_error_t, dpu_bank_interface_pmc_stop_counters, PIM_SDK_NO_COUNTERS)
PIM_SDK_LACKS(dpu_error_t, dpu_bank_interface_pmc_read_counters, PIM_SDK_NO_COUNTERS)

PIM_SDK_END

#endif
