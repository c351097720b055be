/* A profile, as UPMEM's library describes a rank. */
#include <math.h>

#include "sim/sdk/sets.h"

enum { CLOCK_DIVISION = 2, V1B_TASKLETS = 16, WORK_REGISTERS = 24 };

dpu_description_t sdk_describe(const sdk_choices *choices)
{
    dpu_description_t d = calloc(1, sizeof *d);
    if (!d)
        return NULL;
    const pim_profile *p = &choices->profile;
    bool is_v1b = p->tasklets <= V1B_TASKLETS;
    d->type = choices->wants_hardware ? HW : FUNCTIONAL_SIMULATOR;
    d->refcount = 1;
    d->hw.signature.chip_id = is_v1b ? vD_asic8_v1_4 : vD_asic8;
    d->hw.timings.fck_frequency_in_mhz = (uint32_t)round(CLOCK_DIVISION * p->clock_hz / 1e6);
    d->hw.timings.clock_division = CLOCK_DIVISION;
    d->hw.topology.nr_of_control_interfaces = DPU_MAX_NR_CIS;
    d->hw.topology.nr_of_dpus_per_control_interface =
        (uint8_t)fmin(ceil(p->rank_modules / DPU_MAX_NR_CIS), UINT8_MAX);
    d->hw.topology.ci_mask = DPU_BITFIELD_ALL;
    d->hw.memories.mram_size = (mram_size_t)p->mram_bytes;
    d->hw.memories.wram_size = (wram_size_t)(p->wram_bytes / sizeof(dpuword_t));
    d->hw.memories.iram_size = (iram_size_t)p->iram_instructions;
    d->hw.dpu.nr_of_threads = (uint8_t)p->tasklets;
    d->hw.dpu.nr_of_atomic_bits = is_v1b ? 64 : 256;
    d->hw.dpu.nr_of_notify_bits = is_v1b ? 0 : 40;
    d->hw.dpu.nr_of_work_registers_per_thread = WORK_REGISTERS;
    return d;
}

dpu_error_t dpu_get_profile_description(const char *profile, dpu_description_t *description)
{
    sdk_choices choices;
    SDK_TRY(sdk_choose(profile, &choices));
    *description = sdk_describe(&choices);
    return *description ? DPU_OK : SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for a description");
}

dpu_description_t dpu_get_description(struct dpu_rank_t *rank)
{
    return rank->allocation->description;
}

void dpu_acquire_description(dpu_description_t description)
{
    __atomic_add_fetch(&description->refcount, 1, __ATOMIC_RELAXED);
}

void dpu_free_description(dpu_description_t description)
{
    if (description && __atomic_sub_fetch(&description->refcount, 1, __ATOMIC_ACQ_REL) == 0)
        free(description);
}
