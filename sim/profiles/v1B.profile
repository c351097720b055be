# UPMEM's v1B chips in the same host. The sizes are from UPMEM's SDK 2025.1. DMA is assumed to take
# as many cycles as on v1A.
format = 1
base = v1A

clock_hz = 400e6
iram_instructions = 3968
wram_bytes = 63488
tasklets = 16
locks = 64
