/* Ranks transfer side by side, so a transfer takes as long as one rank needs or as the bus that
 * they share does, whichever is longer, plus a fixed cost. */
#include "sim/machine/link.h"

#include <math.h>

/* A 64-byte line of the host carries bytes for this many modules, whether or not all take part. */
#define LINE_MODULES 8

typedef struct path {
    double modules, ramp_bytes, cached_bytes_per_s, uncached_bytes_per_s;
} path;

/* The driver gives a longer transfer more threads, so the rate climbs to its peak gradually. */
static double path_s(path p, double bytes, double uncached_bytes)
{
    double cached_bytes = bytes - uncached_bytes + sqrt(bytes * p.ramp_bytes);
    return p.modules *
           (cached_bytes / p.cached_bytes_per_s + uncached_bytes / p.uncached_bytes_per_s);
}

double pim_link_transfer_s(const pim_profile *profile, pim_event_kind kind, uint32_t modules,
                           size_t bytes)
{
    if (bytes == 0)
        return 0;
    double lanes = ceil((double)modules / LINE_MODULES) * LINE_MODULES;
    path rank = {fmin(lanes, profile->rank_modules), profile->rank_ramp_bytes,
                 profile->rank_send_bytes_per_s, profile->rank_send_uncached_bytes_per_s};
    path bus = {lanes, profile->bus_ramp_bytes, profile->bus_send_bytes_per_s,
                profile->bus_send_uncached_bytes_per_s};
    double fixed_s = profile->link_send_s;
    if (kind == PIM_EVENT_GATHER) {
        rank.cached_bytes_per_s = profile->rank_receive_bytes_per_s;
        rank.uncached_bytes_per_s = profile->rank_receive_uncached_bytes_per_s;
        bus.cached_bytes_per_s = profile->bus_receive_bytes_per_s;
        bus.uncached_bytes_per_s = profile->bus_receive_uncached_bytes_per_s;
        fixed_s = profile->link_receive_s;
    }
    /* A broadcast reads one buffer, which stays in the cache. */
    double size = (double)bytes;
    double uncached = kind == PIM_EVENT_BROADCAST ? 0 : fmax(0, size - profile->link_cached_bytes);
    return fixed_s + fmax(path_s(rank, size, uncached), path_s(bus, size, uncached));
}

double pim_link_launch_s(const pim_profile *profile, uint32_t modules)
{
    double ranks = ceil(modules / profile->rank_modules);
    return profile->launch_s +
           fmax(0, ranks - profile->launch_parallel_ranks) * profile->launch_rank_s;
}

double pim_link_load_s(const pim_profile *profile, uint32_t modules)
{
    return profile->load_launches * pim_link_launch_s(profile, modules);
}
