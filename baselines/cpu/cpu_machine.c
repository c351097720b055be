#include "baselines/cpu/cpu_machine.h"

#include <math.h>
#include <string.h>

enum {
    WRITTEN_BITS = 13,
    ENTRY_BYTES = 8, /* of the page table */
    TABLE_ENTRIES = 512
};

#define PAGE_TABLE_AT CPU_HEAP_BYTES
#define PAGE_DIRECTORY_AT (PAGE_TABLE_AT + ((uint64_t)1 << 29))

static void read_constants(cpu_machine *cpu, const pim_machine *profile)
{
    double cycle_s = 1 / PIM_ProfileValue(profile, "cpu_clock_hz");
    double local_share = 1 / PIM_ProfileValue(profile, "cpu_sockets");
    *cpu = (cpu_machine){
        .core_count = (uint32_t)PIM_ProfileValue(profile, "cpu_cores"),
        .page_bytes = (uint64_t)PIM_ProfileValue(profile, "cpu_page_bytes"),
        .line_s = PIM_ProfileValue(profile, "cpu_line_cycles") * cycle_s,
        .miss_s = local_share * PIM_ProfileValue(profile, "cpu_dram_latency_s") +
                  (1 - local_share) * PIM_ProfileValue(profile, "cpu_remote_latency_s"),
        .transfer_s = PIM_ProfileValue(profile, "cpu_transfer_s"),
        .atomic_s = PIM_ProfileValue(profile, "cpu_atomic_cycles") * cycle_s,
        .dram_bytes_per_s = PIM_ProfileValue(profile, "cpu_dram_bytes_per_s"),
    };
}

bool cpu_machine_open(cpu_machine *cpu, const pim_machine *profile, const pim_allocator *allocator)
{
    read_constants(cpu, profile);
    uint64_t cache_lines = (uint64_t)PIM_ProfileValue(profile, "cpu_cache_bytes") / LINE_BYTES;
    uint64_t tlb_entries = (uint64_t)PIM_ProfileValue(profile, "cpu_tlb_entries");
    /* The prefetcher completes the pair of every line that a core fetches, even from the last
     * level. So the two lines age together there, as one of twice the size would. */
    bool paired = PIM_ProfileValue(profile, "cpu_adjacent_prefetch") != 0;
    cpu->written = pim_allocate(allocator, sizeof *cpu->written << WRITTEN_BITS);
    cpu->cores = pim_allocate(allocator, cpu->core_count * sizeof *cpu->cores);
    if (!cpu->written || !cpu->cores)
        return false;
    memset(cpu->written, 0, sizeof *cpu->written << WRITTEN_BITS);
    for (uint32_t core = 0; core < cpu->core_count; core++)
        cpu->cores[core] = (cpu_core){0, (uint64_t)1 << core % 64};
    return line_cache_open(&cpu->cache, cache_lines, paired, allocator) &&
           line_cache_open(&cpu->tlb, tlb_entries, false, allocator);
}

void cpu_machine_close(cpu_machine *cpu, const pim_allocator *allocator)
{
    line_cache_close(&cpu->cache, allocator);
    line_cache_close(&cpu->tlb, allocator);
    pim_release(allocator, cpu->written);
    pim_release(allocator, cpu->cores);
}

/* ---- Memory ---- */

static uint32_t line_of(uint64_t address)
{
    return (uint32_t)(address / LINE_BYTES);
}

static void read_entry(cpu_machine *cpu, uint64_t table_at, uint64_t entry)
{
    bool hit = line_cache_access(&cpu->cache, line_of(table_at + entry * ENTRY_BYTES), false);
    cpu->now_s += cpu->line_s + (hit ? 0 : cpu->miss_s);
}

/* Of the table's four levels, the upper two are few enough to stay in the walker's own caches. */
static void translate(cpu_machine *cpu, uint64_t page)
{
    if (line_cache_access(&cpu->tlb, (uint32_t)page, false))
        return;
    read_entry(cpu, PAGE_DIRECTORY_AT, page / TABLE_ENTRIES);
    read_entry(cpu, PAGE_TABLE_AT, page);
}

static written_line *entry_for(const cpu_machine *cpu, uint32_t line)
{
    return &cpu->written[line * 0x9e3779b9u >> (32 - WRITTEN_BITS)];
}

/* Gives the running core the line. True if that involves another core: once a second has read it,
 * the shared cache serves the rest. */
static bool transfers(cpu_machine *cpu, uint32_t line, bool written)
{
    written_line *entry = entry_for(cpu, line);
    uint64_t self = cpu->cores[0].bit, holders = entry->holders;
    if (entry->line != line || !holders) {
        if (written)
            *entry = (written_line){line, self, 0};
        return false;
    }
    entry->holders = written ? self : holders | self;
    bool is_writers_alone = (holders & (holders - 1)) == 0;
    return entry->holders != holders && (written || is_writers_alone);
}

void cpu_touch(cpu_machine *cpu, uint64_t begin, uint64_t end, bool written)
{
    uint64_t page = begin / cpu->page_bytes;
    translate(cpu, page);
    if (end > (page + 1) * cpu->page_bytes)
        translate(cpu, page + 1);
    double wait_s = 0;
    for (uint32_t line = line_of(begin); line <= line_of(end - 1); line++) {
        bool shared = transfers(cpu, line, written);
        bool hit = line_cache_access(&cpu->cache, line, written);
        double line_wait_s = !hit ? cpu->miss_s : shared ? cpu->transfer_s : 0;
        wait_s = line_wait_s > wait_s ? line_wait_s : wait_s;
        cpu->now_s += cpu->line_s;
    }
    cpu->now_s += wait_s;
}

/* ---- Cores ---- */

void cpu_lock(cpu_machine *cpu, uint64_t address)
{
    const written_line *entry = entry_for(cpu, line_of(address));
    if (entry->line == line_of(address))
        cpu->now_s = fmax(cpu->now_s, entry->locked_until_s);
    cpu_touch(cpu, address, address + 1, true);
    cpu->now_s += cpu->atomic_s;
}

void cpu_unlock(cpu_machine *cpu, uint64_t address)
{
    written_line *entry = entry_for(cpu, line_of(address));
    if (entry->line == line_of(address))
        entry->locked_until_s = cpu->now_s;
}

void cpu_next_operation(cpu_machine *cpu)
{
    cpu_core *cores = cpu->cores, done = {cpu->now_s, cores[0].bit};
    size_t at = 0;
    for (size_t child = 1; child < cpu->core_count; at = child, child = 2 * at + 1) {
        child += child + 1 < cpu->core_count && cores[child + 1].free_at_s < cores[child].free_at_s;
        if (cores[child].free_at_s > done.free_at_s)
            break;
        cores[at] = cores[child];
    }
    cores[at] = done;
    cpu->now_s = cores[0].free_at_s;
}

pim_host_cost cpu_end_batch(cpu_machine *cpu, uint64_t streamed_bytes)
{
    line_counts counts = cpu->cache.counts;
    cpu->cache.counts = (line_counts){0};
    for (uint32_t core = 0; core < cpu->core_count; core++)
        cpu->now_s = fmax(cpu->now_s, cpu->cores[core].free_at_s);
    for (uint32_t core = 0; core < cpu->core_count; core++)
        cpu->cores[core].free_at_s = cpu->now_s;

    pim_host_cost cost = {.work_items = counts.accesses};
    cost.dram_miss_bytes = counts.misses * LINE_BYTES + streamed_bytes;
    cost.dram_bytes = cost.dram_miss_bytes + counts.write_backs * LINE_BYTES;
    cost.modelled_s =
        fmax(cpu->now_s - cpu->batch_began_s, (double)cost.dram_bytes / cpu->dram_bytes_per_s);
    cpu->batch_began_s = cpu->now_s;
    return cost;
}
