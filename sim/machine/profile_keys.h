/* Every constant of a machine. Define KEY, then include this.
 *
 * KEY(name, unit, least, most, what it is a multiple of or else 0, meaning)
 */
KEY(clock_hz, "Hz", 1e3, 1e12, 0, "A module's clock")
KEY(iram_instructions, "instructions", 1, 65535, 1, "The size of IRAM")
KEY(wram_bytes, "bytes", 64, 1 << 24, 16, "The size of WRAM")
KEY(mram_bytes, "bytes", 8, 1 << 27, 8, "The size of MRAM")
KEY(tasklets, "tasklets", 1, 24, 1, "The most tasklets in a program")
KEY(locks, "locks", 0, 200, 1, "The most mutexes, barriers and semaphores in a program")
KEY(rank_modules, "modules", 1, 16384, 1, "The modules in a full rank")
KEY(pipeline_cycles, "cycles", 1, 64, 1, "The least time between two instructions of a tasklet")
KEY(cycle_limit, "cycles", 1, 1e14, 0, "A launch that runs for longer is a fault")

KEY(dma_latency_cycles, "cycles", 0, 1e4, 0, "The fixed part of the time that a DMA blocks for")
KEY(dma_latency_cycles_per_byte, "cycles", 0, 100, 0, "The part for each byte")
KEY(dma_busy_cycles, "cycles", 0, 1e4, 0, "The fixed part of the time that it holds the engine")
KEY(dma_busy_cycles_per_byte, "cycles", 0, 100, 0, "The part for each byte")
KEY(dma_stream_cycles_per_byte, "cycles", 0, 100, 0, "The least that a byte holds the engine for")

KEY(launch_s, "s", 0, 10, 0, "The fixed cost of a launch on a few ranks")
KEY(launch_parallel_ranks, "ranks", 1, 16384, 1, "How many ranks that covers")
KEY(launch_rank_s, "s", 0, 10, 0, "What each further rank adds")
KEY(load_launches, "launches", 0, 1e6, 0, "The time to load a program, in fixed costs of a launch")

KEY(link_send_s, "s", 0, 10, 0, "The fixed cost of a scatter or broadcast")
KEY(link_receive_s, "s", 0, 10, 0, "The fixed cost of a gather")
KEY(link_cached_bytes, "bytes", 0, 1e12, 0,
    "Past this for each module, the host's cache is no help")
KEY(rank_ramp_bytes, "bytes", 0, 1e12, 0,
    "The size for each module at which a rank has half its rate")
KEY(rank_send_bytes_per_s, "bytes/s", 1, 1e15, 0, "One rank's rate from the host's cache")
KEY(rank_send_uncached_bytes_per_s, "bytes/s", 1, 1e15, 0, "Its rate from the host's DRAM")
KEY(rank_receive_bytes_per_s, "bytes/s", 1, 1e15, 0, "One rank's rate to the host's cache")
KEY(rank_receive_uncached_bytes_per_s, "bytes/s", 1, 1e15, 0, "Its rate to the host's DRAM")
KEY(bus_ramp_bytes, "bytes", 0, 1e12, 0,
    "The size for each module at which the bus has half its rate")
KEY(bus_send_bytes_per_s, "bytes/s", 1, 1e15, 0, "All ranks' rate from the host's cache")
KEY(bus_send_uncached_bytes_per_s, "bytes/s", 1, 1e15, 0, "Their rate from the host's DRAM")
KEY(bus_receive_bytes_per_s, "bytes/s", 1, 1e15, 0, "All ranks' rate to the host's cache")
KEY(bus_receive_uncached_bytes_per_s, "bytes/s", 1, 1e15, 0, "Their rate to the host's DRAM")

KEY(host_cores, "cores", 1, 1e6, 1, "The cores of the PIM machine's host")
KEY(host_clock_hz, "Hz", 1e3, 1e12, 0, "Their clock")
KEY(host_cache_bytes, "bytes", 0, 1e12, 1, "The host's last-level cache")
KEY(host_dram_bytes_per_s, "bytes/s", 1, 1e15, 0, "The host's rate to and from its DRAM")
KEY(host_cycles_per_item, "cycles", 0, 1e6, 0, "One core's time for one counted item of work")

KEY(cpu_cores, "cores", 1, 1e6, 1, "The cores of the machine that runs the CPU indexes")
KEY(cpu_clock_hz, "Hz", 1e3, 1e12, 0, "Their clock")
KEY(cpu_cache_bytes, "bytes", 0, 1e12, 1, "That machine's last-level cache")
KEY(cpu_dram_bytes_per_s, "bytes/s", 1, 1e15, 0, "Its rate to and from DRAM")
KEY(cpu_dram_latency_s, "s", 0, 1, 0, "Its time for one cache miss")
KEY(cpu_line_cycles, "cycles", 0, 1e6, 0, "Its time to fetch and search a cached line")

KEY(host_power_w, "W", 0, 1e6, 0, "What the host's processors draw")
KEY(memory_power_w, "W", 0, 1e6, 0, "What the host's memory draws")
KEY(module_cycle_j, "J", 0, 1, 0, "What a module uses in a busy cycle: a rough estimate")
