/* A transfer to or from MRAM takes a fixed time, and then passes three stages:
 *
 *     a thread    of the driver, which takes its share of a rank's lines in turn
 *     a rank      whose threads together are slower than each alone
 *     the bus     for which the ranks queue
 *
 * WRAM is reached through each rank's control interface instead, a line at a time.
 */
#include "sim/machine/link.h"

#include <math.h>

typedef struct path {
    double ramp_bytes, cached_bytes_per_s, uncached_bytes_per_s;
} path;

static path rank_path(const pim_profile *p, bool receives)
{
    return (path){
        p->rank_ramp_bytes, receives ? p->rank_receive_bytes_per_s : p->rank_send_bytes_per_s,
        receives ? p->rank_receive_uncached_bytes_per_s : p->rank_send_uncached_bytes_per_s};
}

static path bus_path(const pim_profile *p, bool receives)
{
    return (path){
        p->bus_ramp_bytes, receives ? p->bus_receive_bytes_per_s : p->bus_send_bytes_per_s,
        receives ? p->bus_receive_uncached_bytes_per_s : p->bus_send_uncached_bytes_per_s};
}

/* One module's time on a path. The driver gives a longer transfer more threads, so the rate climbs
 * to its peak gradually. A broadcast reads one buffer, which stays in the cache. */
static double lane_s(const pim_profile *profile, path p, pim_link_traffic traffic)
{
    double bytes = (double)traffic.bytes;
    double uncached_bytes =
        traffic.kind == PIM_EVENT_BROADCAST ? 0 : fmax(0, bytes - profile->link_cached_bytes);
    double cached_bytes = bytes - uncached_bytes + sqrt(bytes * p.ramp_bytes);
    return cached_bytes / p.cached_bytes_per_s + uncached_bytes / p.uncached_bytes_per_s;
}

/* The rank's time with the bus to itself, in modules of a full rank. */
static double rank_lanes(const pim_profile *profile, pim_link_traffic traffic)
{
    double lanes = fmin((double)traffic.lines * PIM_LINE_MODULES, profile->rank_modules);
    if (traffic.kind != PIM_EVENT_GATHER)
        lanes = traffic.modules + (lanes - traffic.modules) * profile->idle_lane_share;
    double thread_lanes = fmin(lanes, profile->rank_modules / profile->rank_threads);
    return fmin(fmax(lanes, thread_lanes / profile->thread_rate_share), profile->rank_modules);
}

/* Each of the ranks works by itself for `own_s`, and on the bus for `bus_s`, in many small turns.
 * That is the closed queue of the machine repair model, whose server is idle with the probability
 * of Erlang's B formula. A last rank that is part full counts in proportion. */
static double queued_s(double own_s, double bus_s, double ranks)
{
    double load = own_s / bus_s, idle = 1, fewer_s = 0, time_s = 0;
    unsigned most = (unsigned)ceil(ranks);
    for (unsigned count = 1; count <= most; count++) {
        fewer_s = time_s;
        time_s = bus_s * (count + load * idle);
        idle = load * idle / (count + load * idle);
    }
    return time_s - (most - ranks) * (time_s - fewer_s);
}

/* The interface can write one word to all of a rank's modules at once. */
static double wram_s(const pim_profile *profile, pim_link_traffic traffic)
{
    double lines = traffic.kind == PIM_EVENT_BROADCAST ? 1 : traffic.lines;
    double bytes_per_s = traffic.kind == PIM_EVENT_GATHER ? profile->wram_receive_bytes_per_s
                                                          : profile->wram_send_bytes_per_s;
    return profile->wram_transfer_s +
           lines * PIM_LINE_MODULES * (double)traffic.bytes / bytes_per_s;
}

double pim_link_traffic_s(const pim_profile *profile, pim_link_traffic traffic, uint32_t bus_lines)
{
    if (traffic.bytes == 0)
        return 0;
    if (traffic.in_wram)
        return wram_s(profile, traffic);
    bool receives = traffic.kind == PIM_EVENT_GATHER;
    double rank_s =
        rank_lanes(profile, traffic) * lane_s(profile, rank_path(profile, receives), traffic);
    double bus_s = (double)traffic.lines * PIM_LINE_MODULES *
                   lane_s(profile, bus_path(profile, receives), traffic);
    return (receives ? profile->link_receive_s : profile->link_send_s) +
           queued_s(fmax(0, rank_s - bus_s), bus_s, (double)bus_lines / traffic.lines);
}

static uint32_t lines_of(uint32_t modules)
{
    return (modules + PIM_LINE_MODULES - 1) / PIM_LINE_MODULES;
}

double pim_link_copy_s(const pim_profile *profile, const pim_transfer *transfer, uint32_t modules)
{
    uint32_t fullest = (uint32_t)fmin(modules, profile->rank_modules);
    pim_link_traffic traffic = {transfer->kind, transfer->address < PIM_MRAM_BASE,
                                transfer->longest_bytes, fullest, lines_of(fullest)};
    return pim_link_traffic_s(profile, traffic, lines_of(modules));
}

double pim_link_transfer_s(const pim_profile *profile, pim_event_kind kind, uint32_t modules,
                           size_t bytes)
{
    pim_transfer transfer = {.kind = kind, .address = PIM_MRAM_BASE, .longest_bytes = bytes};
    return pim_link_copy_s(profile, &transfer, modules);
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
