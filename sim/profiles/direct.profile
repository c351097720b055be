# The v1A machine with the driver of Loremkang/upmem-sdk-light, which bypasses UPMEM's SDK. Fitted
# to that project's results/ on 32 ranks; one rank alone is assumed to be as under the SDK.
format = 1
base = v1A

link_send_s = 20e-6
link_receive_s = 90e-6
link_cached_bytes = 128Ki
bus_ramp_bytes = 0
bus_send_bytes_per_s = 30e9
bus_send_uncached_bytes_per_s = 20e9
bus_receive_bytes_per_s = 17.5e9
bus_receive_uncached_bytes_per_s = 10e9
