# The v1A machine on which KAIST's VIA group timed the PrIM benchmarks, on 1 to 64 DPUs. Fitted to
# the transfer timers in tools/upmem_reg_model/data/input.xlsx of VIA-Research/uPIMulator. They
# cover one rank, so the bus is assumed to be as on the default machine.
format = 1
base = v1A

link_send_s = 56e-6
link_receive_s = 105e-6
link_cached_bytes = 80Ki
rank_ramp_bytes = 1536
rank_send_bytes_per_s = 6.1e9
rank_send_uncached_bytes_per_s = 3.8e9
rank_receive_bytes_per_s = 1.65e9
rank_receive_uncached_bytes_per_s = 1.65e9
