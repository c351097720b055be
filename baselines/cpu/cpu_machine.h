/* A model of the machine without PIM: cores, a TLB, a last-level cache, and DRAM on each socket.
 *
 * Operations run one after another here, but each is timed on the core that is free first, as
 * threads take work from a shared queue. A core waits for:
 *
 *     each line       cpu_line_cycles
 *     a cache miss    local or remote DRAM, as no policy places memory near its user
 *     a TLB miss      two entries of the page table, which are read through the cache
 *     a shared line   a transfer, if another core wrote it lately, or holds it and this one writes
 *     a lock          an atomic operation, and whichever core holds the lock
 *
 * One TLB and one cache stand for those of every core and socket, which see like streams.
 */
#ifndef BASELINES_CPU_CPU_MACHINE_H
#define BASELINES_CPU_CPU_MACHINE_H

#include "baselines/cpu/line_cache.h"

/* The addresses that a program may use. The page table lies above them. */
#define CPU_HEAP_BYTES ((uint64_t)63 << 30)

typedef struct cpu_core {
    double free_at_s;
    uint64_t bit; /* in a set of holders; cores share one if there are more than 64 */
} cpu_core;

typedef struct written_line {
    uint32_t line;
    uint64_t holders; /* the cores with a valid copy; none in an unused entry */
    double locked_until_s;
} written_line;

typedef struct cpu_machine {
    line_cache cache, tlb;
    written_line *written; /* the lines written lately, by a hash of their number */
    cpu_core *cores;       /* a heap: the first runs the operation at hand */
    uint32_t core_count;
    uint64_t page_bytes;
    double line_s, miss_s, transfer_s, atomic_s, dram_bytes_per_s;
    double now_s, batch_began_s;
} cpu_machine;

/* False if the allocator fails. Close it even then. */
bool cpu_machine_open(cpu_machine *cpu, const pim_machine *profile, const pim_allocator *allocator);
void cpu_machine_close(cpu_machine *cpu, const pim_allocator *allocator);

/* Reads or writes the bytes from `begin` to `end` - 1. Their misses overlap. */
void cpu_touch(cpu_machine *cpu, uint64_t begin, uint64_t end, bool written);

/* A lock is the word at `address`. */
void cpu_lock(cpu_machine *cpu, uint64_t address);
void cpu_unlock(cpu_machine *cpu, uint64_t address);

/* What follows is another operation, which does not wait for the last. */
void cpu_next_operation(cpu_machine *cpu);

/* Waits for all cores, and returns the cost since the last call. The batch's own arrays stream
 * past the cache: they take bandwidth, but nobody waits for them. */
pim_host_cost cpu_end_batch(cpu_machine *cpu, uint64_t streamed_bytes);

#endif
