#include "sim/machine/meter.h"

#include <stdlib.h>
#include <string.h>

enum { ARRAYS = 3 };

bool pim_meter_init(pim_meter *meter, uint32_t modules, bool simulated)
{
    uint64_t *arrays = calloc((size_t)ARRAYS * modules, sizeof *arrays);
    if (!arrays)
        return false;
    *meter = (pim_meter){.modules = modules,
                         .simulated = simulated,
                         .module_bytes = arrays,
                         .module_cycles = arrays + modules,
                         .round_bytes = arrays + (size_t)2 * modules};
    return true;
}

void pim_meter_free(pim_meter *meter)
{
    free(meter->module_bytes);
}

void pim_meter_reset(pim_meter *meter)
{
    memset(meter->module_bytes, 0, (size_t)ARRAYS * meter->modules * sizeof(uint64_t));
    meter->totals = (pim_stats){0};
    meter->round_most_bytes = 0;
    meter->round_has_launched = false;
}

static void announce(const pim_meter *meter, pim_event event)
{
    if (meter->observer)
        meter->observer(meter->observer_context, &event);
}

/* After a launch, anything but a gather belongs to the next round. */
static void end_any_round(pim_meter *meter)
{
    if (!meter->round_has_launched)
        return;
    memset(meter->round_bytes, 0, meter->modules * sizeof *meter->round_bytes);
    meter->round_most_bytes = 0;
    meter->round_has_launched = false;
}

void pim_meter_load(pim_meter *meter, double duration_s)
{
    meter->totals.loads++;
    meter->totals.time_load_s += duration_s;
    announce(meter, (pim_event){.kind = PIM_EVENT_LOAD, .duration_s = duration_s});
}

void pim_meter_launch(pim_meter *meter, const pim_launch_cost *cost)
{
    end_any_round(meter);
    meter->round_has_launched = true;
    pim_stats *totals = &meter->totals;
    totals->launches++;
    totals->time_pim_s += cost->duration_s;
    totals->instructions += cost->instructions;
    totals->dma_bytes += cost->dma_bytes;
    totals->pim_time_cycles += cost->slowest_cycles;
    totals->pim_total_cycles += cost->total_cycles;
    announce(meter, (pim_event){.kind = PIM_EVENT_LAUNCH, .duration_s = cost->duration_s});
}

void pim_meter_transfer(pim_meter *meter, const pim_transfer *transfer, double duration_s)
{
    if (transfer->kind != PIM_EVENT_GATHER)
        end_any_round(meter);
    uint64_t most_bytes = meter->round_most_bytes, payload_bytes = 0;
    for (uint32_t i = 0; i < meter->modules; i++) {
        size_t bytes =
            transfer->lengths_bytes ? transfer->lengths_bytes[i] : transfer->longest_bytes;
        payload_bytes += bytes;
        meter->module_bytes[i] += bytes;
        meter->round_bytes[i] += bytes;
        most_bytes = meter->round_bytes[i] > most_bytes ? meter->round_bytes[i] : most_bytes;
    }
    uint64_t link_bytes = (uint64_t)transfer->longest_bytes * meter->modules;
    meter->totals.link_bytes += link_bytes;
    meter->totals.payload_bytes += payload_bytes;
    meter->totals.io_time_bytes += most_bytes - meter->round_most_bytes;
    meter->totals.time_link_s += duration_s;
    meter->round_most_bytes = most_bytes;
    announce(meter, (pim_event){transfer->kind, duration_s, link_bytes});
}

void pim_meter_host(pim_meter *meter, const pim_host_cost *cost)
{
    double duration_s = meter->simulated ? cost->modelled_s : cost->measured_s;
    meter->totals.host_work_items += cost->work_items;
    meter->totals.dram_bytes += meter->simulated ? cost->dram_bytes : 0;
    meter->totals.dram_miss_bytes += meter->simulated ? cost->dram_miss_bytes : 0;
    meter->totals.time_cpu_s += duration_s;
    announce(meter, (pim_event){.kind = PIM_EVENT_HOST, .duration_s = duration_s});
}

/* The host and its memory draw the same power throughout; a module only while it runs. */
pim_stats pim_meter_read(const pim_meter *meter, const pim_profile *profile)
{
    pim_stats stats = meter->totals;
    stats.simulated = meter->simulated;
    if (stats.simulated) {
        double total_s =
            stats.time_cpu_s + stats.time_link_s + stats.time_load_s + stats.time_pim_s;
        stats.energy_cpu_j = profile->host_power_w * total_s;
        stats.energy_memory_j = profile->memory_power_w * total_s;
        stats.energy_pim_j = profile->module_cycle_j * (double)stats.pim_total_cycles;
    }
    return stats;
}
