#include "experiments/measure/results.h"

#include <math.h>

const field_info result_fields[FIELD_COUNT] = {
    [FIELD_OPERATIONS] = {"operations", "", "Operations measured; for scans, pairs returned"},
    [FIELD_BATCHES] = {"batches", "", "Batches measured"},
    [FIELD_ROUNDS_PER_BATCH] = {"rounds_per_batch", "", "Launches in a batch"},
    [FIELD_IO_TIME] = {"io_time_bytes", "B", "A batch's IO time: each round's busiest module"},
    [FIELD_IO_IMBALANCE] = {"io_imbalance", "x", "IO time over the mean module's; 1 is perfect"},
    [FIELD_PIM_TIME] = {"pim_time_cycles", "cycles",
                        "A batch's PIM time: each round's slowest module"},
    [FIELD_PIM_IMBALANCE] = {"pim_imbalance", "x", "PIM time over the mean module's; 1 is perfect"},
    [FIELD_LINK_BYTES] = {"link_bytes_per_op", "B", "CPU-PIM traffic, with padding"},
    [FIELD_PAYLOAD_BYTES] = {"payload_bytes_per_op", "B", "CPU-PIM traffic, without padding"},
    [FIELD_DRAM_BYTES] = {"dram_bytes_per_op", "B", "CPU-DRAM traffic"},
    [FIELD_TIME_CPU] = {"time_cpu_s", "s", "Time of the host's work"},
    [FIELD_TIME_LINK] = {"time_link_s", "s", "Time of transfers"},
    [FIELD_TIME_LOAD] = {"time_load_s", "s", "Time of program loads"},
    [FIELD_TIME_PIM] = {"time_pim_s", "s", "Time of launches"},
    [FIELD_TIME_OVERLAP] = {"time_overlap_s", "s", "Time that pipelining saves"},
    [FIELD_TIME_TOTAL] = {"time_total_s", "s", "The four times, less the overlap"},
    [FIELD_THROUGHPUT] = {"throughput_mops", "Mop/s", "Operations over the total time"},
    [FIELD_ENERGY_CPU] = {"energy_cpu_j", "J", "Energy of the host's processors"},
    [FIELD_ENERGY_MEMORY] = {"energy_memory_j", "J", "Energy of the host's memory"},
    [FIELD_ENERGY_PIM] = {"energy_pim_j", "J", "Energy of the modules, a rough estimate"},
    [FIELD_INSTRUCTIONS] = {"instructions", "", "Instructions on all modules"},
    [FIELD_DMA_BYTES] = {"dma_bytes_per_op", "B", "MRAM-WRAM traffic on all modules"},
    [FIELD_HOST_WORK] = {"host_work_items", "", "Work counted on the host"},
    [FIELD_KEYS] = {"keys", "", "Keys in the index at the end"},
    [FIELD_MRAM_BYTES] = {"mram_bytes_per_key", "B", "Module memory in use at the end"},
    [FIELD_REPLICATED_BYTES] = {"replicated_bytes", "B", "Space of all copies of the upper part"},
    [FIELD_L2_BYTES] = {"l2_bytes", "B", "Space of the chunks of L2"},
    [FIELD_SHADOW_BYTES] = {"shadow_bytes", "B", "Space of the shadow subtrees"},
    [FIELD_L2_LEVELS] = {"l2_levels", "", "Height of L2"},
    [FIELD_DRAM_MISS_BYTES] = {"dram_miss_bytes_per_op", "B",
                               "CPU-DRAM traffic of misses alone, as the paper counts it"},
    [FIELD_WALL] = {"wall_s", "s", "Real time in the measured batches"},
    [FIELD_CPU] = {"cpu_s", "s", "Real CPU time in them, on all threads"},
    [FIELD_SETUP] = {"setup_s", "s", "Real time of set-up"},
    [FIELD_PEAK_RSS] = {"peak_rss_bytes", "B", "Peak resident memory of the process"},
    [FIELD_INDEX_CPU] = {"index_cpu_s", "s", "Of the real CPU time, the index's own host code"},
};

results results_absent(void)
{
    results r = {0};
    for (size_t f = 0; f < FIELD_COUNT; f++)
        r.of[f] = NAN;
    return r;
}

static double ratio(uint64_t amount, uint64_t per)
{
    return per ? (double)amount / (double)per : NAN;
}

static void add_counts(results *r, const totals *t)
{
    const pim_stats *stats = &t->stats;
    r->of[FIELD_OPERATIONS] = (double)t->operations;
    r->of[FIELD_BATCHES] = (double)t->batches;
    r->of[FIELD_ROUNDS_PER_BATCH] = ratio(stats->launches, t->batches);
    r->of[FIELD_IO_TIME] = ratio(stats->io_time_bytes, t->batches);
    r->of[FIELD_IO_IMBALANCE] = ratio(stats->io_time_bytes, stats->payload_bytes) * t->modules;
    r->of[FIELD_LINK_BYTES] = ratio(stats->link_bytes, t->operations);
    r->of[FIELD_PAYLOAD_BYTES] = ratio(stats->payload_bytes, t->operations);
    r->of[FIELD_HOST_WORK] = (double)stats->host_work_items;
}

static void add_simulated(results *r, const totals *t)
{
    const pim_stats *stats = &t->stats;
    r->of[FIELD_PIM_TIME] = ratio(stats->pim_time_cycles, t->batches);
    r->of[FIELD_PIM_IMBALANCE] =
        ratio(stats->pim_time_cycles, stats->pim_total_cycles) * t->modules;
    r->of[FIELD_DRAM_BYTES] = ratio(stats->dram_bytes, t->operations);
    r->of[FIELD_DRAM_MISS_BYTES] = ratio(stats->dram_miss_bytes, t->operations);
    r->of[FIELD_ENERGY_CPU] = stats->energy_cpu_j;
    r->of[FIELD_ENERGY_MEMORY] = stats->energy_memory_j;
    r->of[FIELD_ENERGY_PIM] = stats->energy_pim_j;
    r->of[FIELD_INSTRUCTIONS] = (double)stats->instructions;
    r->of[FIELD_DMA_BYTES] = ratio(stats->dma_bytes, t->operations);
}

static void add_space(results *r, const pimtree_info *info)
{
    r->of[FIELD_KEYS] = (double)info->keys;
    r->of[FIELD_MRAM_BYTES] = ratio(info->mram_bytes, info->keys);
    r->of[FIELD_REPLICATED_BYTES] = (double)info->replicated_bytes;
    if (info->l2_levels == 0)
        return;
    r->of[FIELD_L2_BYTES] = (double)info->l2_bytes;
    r->of[FIELD_SHADOW_BYTES] = (double)info->shadow_bytes;
    r->of[FIELD_L2_LEVELS] = info->l2_levels;
}

static void set_total_time(results *r, double overlap_s)
{
    double total_s = r->of[FIELD_TIME_CPU] + r->of[FIELD_TIME_LINK] + r->of[FIELD_TIME_LOAD] +
                     r->of[FIELD_TIME_PIM] - overlap_s;
    r->of[FIELD_TIME_OVERLAP] = overlap_s;
    r->of[FIELD_TIME_TOTAL] = total_s;
    r->of[FIELD_THROUGHPUT] = total_s > 0 ? r->of[FIELD_OPERATIONS] / total_s / 1e6 : NAN;
}

results results_of(const totals *t)
{
    results r = results_absent();
    add_counts(&r, t);
    if (t->has_info)
        add_space(&r, &t->info);
    if (t->stats.simulated)
        add_simulated(&r, t);
    r.of[FIELD_TIME_CPU] = t->stats.time_cpu_s;
    r.of[FIELD_TIME_LINK] = t->stats.time_link_s;
    r.of[FIELD_TIME_LOAD] = t->stats.time_load_s;
    r.of[FIELD_TIME_PIM] = t->stats.time_pim_s;
    r.could_overlap_s = t->could_overlap_s;
    set_total_time(&r, 0);
    return r;
}

results results_pipelined(results serial)
{
    if (serial.could_overlap_s == 0)
        return serial;
    results r = serial;
    set_total_time(&r, r.could_overlap_s);
    /* The host and its memory draw a constant power for as long as the run lasts. */
    double share = r.of[FIELD_TIME_TOTAL] / serial.of[FIELD_TIME_TOTAL];
    r.of[FIELD_ENERGY_CPU] *= share;
    r.of[FIELD_ENERGY_MEMORY] *= share;
    return r;
}
