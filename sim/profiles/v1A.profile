# The machine of the PIM-tree paper (Kang et al., PVLDB 16): 32 ranks of UPMEM's v1A chips, driven
# through UPMEM's SDK. `pimcc --constants` gives each key's unit and meaning.
format = 1

# UPMEM's SDK 2025.1
clock_hz = 350e6
iram_instructions = 4096
wram_bytes = 64Ki
mram_bytes = 64Mi
tasklets = 24
locks = 56
rank_modules = 64
pipeline_cycles = 11

# Our choice: nearly five minutes of a module's time
cycle_limit = 1e11

# Fitted to the copies in the README of s9770652/pim-memcpy
dma_latency_cycles = 45.5
dma_latency_cycles_per_byte = 0.52
dma_busy_cycles = 36.5
dma_busy_cycles_per_byte = 0.54
dma_stream_cycles_per_byte = 0.58

# Loremkang/upmem_communication_performance_test: 0.18 ms on up to 4 ranks, 0.55 ms on 32
launch_s = 0.18e-3
launch_parallel_ranks = 4
launch_rank_s = 13.2e-6

# The paper's results: 14 to 21 ms on 32 ranks. That it scales as a launch does is assumed.
load_launches = 32

# Fitted to results/ of Loremkang/upmem-sdk-light (32 ranks), and to data/mram-upmem.csv of
# fabianvanrissenbeck/memclave-client-library (one rank)
link_send_s = 27e-6
link_receive_s = 26e-6
link_cached_bytes = 256Ki
rank_ramp_bytes = 4096
rank_send_bytes_per_s = 15e9
rank_send_uncached_bytes_per_s = 4.3e9
rank_receive_bytes_per_s = 4e9
rank_receive_uncached_bytes_per_s = 2.5e9
bus_ramp_bytes = 30000
bus_send_bytes_per_s = 27.5e9
bus_send_uncached_bytes_per_s = 26e9
bus_receive_bytes_per_s = 14.5e9
bus_receive_uncached_bytes_per_s = 13e9

# The default of UPMEM's driver
rank_threads = 4

# Fitted on another host, that of the profile kaist, and assumed to hold on this one
thread_rate_share = 0.5
idle_lane_share = 0.45
wram_transfer_s = 16e-6
wram_send_bytes_per_s = 10.2e6
wram_receive_bytes_per_s = 13.6e6

# The paper. The cache is one socket's; the paper measured its traffic with half of it. The host's
# DRAM rate is not given, and is taken from the machine below.
host_cores = 32
host_clock_hz = 2.1e9
host_cache_bytes = 22Mi
host_miss_cache_share = 0.5
host_dram_bytes_per_s = 31e9

# Measured by `make bench-host` on an AMD EPYC. Only their ratios matter: an item is 4 ns there.
host_step_items = 0.075
host_byte_items = 0.0057
host_scatter_items = 0.87
host_distribute_items = 0.61
host_search_items = 0.15
host_branch_items = 1
host_hash_items = 0.26
host_pass_items = 140
host_round_items = 1.4

# Fitted to one row of the paper's results: the range baseline's predecessor with no skew took 13.28 ns
# of CPU an operation. For range-classic the model has 5.20 ns of DRAM traffic, and this gives the rest.
host_cycles_per_item = 120

# The paper's machine for the CPU indexes
cpu_cores = 20
cpu_clock_hz = 2.2e9
cpu_cache_bytes = 25Mi
cpu_dram_bytes_per_s = 31e9
cpu_sockets = 2
cpu_page_bytes = 4Ki

# Intel's documentation of Broadwell
cpu_tlb_entries = 1536
cpu_adjacent_prefetch = 1

# Assumed, not fitted
cpu_dram_latency_s = 90e-9
cpu_remote_latency_s = 135e-9
cpu_transfer_s = 70e-9
cpu_line_cycles = 20
cpu_atomic_cycles = 20
cpu_deferred_frees = 4096

# Derived from the range baseline's rows in the paper's results, which give 0.16 to 0.25 nJ a cycle
host_power_w = 186
memory_power_w = 52
module_cycle_j = 0.2e-9
