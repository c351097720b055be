/* Modelled time. Calls are recorded as steps, each of which starts when two earlier ones have
 * ended. Times come from replaying the steps, so they do not depend on how the host's threads ran,
 * and transfers that overlap in the replay share the bus.
 *
 * Everything here is for the holder of sdk_lock.
 */
#ifndef SIM_SDK_TIMELINE_H
#define SIM_SDK_TIMELINE_H

#include "sim/machine/link.h"

/* A moment, as the time of each kind on the longest chain of calls that leads to it. So calls that
 * overlap count once, and the parts still sum to the total. */
typedef struct sdk_clock {
    double link_s, load_s, pim_s;
} sdk_clock;

static inline double sdk_clock_total_s(sdk_clock clock)
{
    return clock.link_s + clock.load_s + clock.pim_s;
}

/* The end of a step. 0 is the start of the process. */
typedef uint64_t sdk_moment;

/* A fixed time, or else a transfer, whose time depends on the others. */
typedef struct sdk_step {
    sdk_clock fixed;
    pim_link_traffic traffic;
    const pim_profile *profile; /* of a transfer. It lives as long as the process. */
} sdk_step;

sdk_moment sdk_timeline_add(sdk_step step, sdk_moment after, sdk_moment also_after);

sdk_moment sdk_timeline_later(sdk_moment a, sdk_moment b);

/* When the last step ends. False if the host had no memory to keep the steps. */
bool sdk_timeline_end(sdk_clock *end);

/* Every later step will start after `now`. If all have ended by then, they may be forgotten. */
void sdk_timeline_settle(sdk_moment now);

#endif
