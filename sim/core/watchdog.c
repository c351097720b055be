/* Runs that last long. The scheduler looks in here now and then. */
#include <stdio.h>
#include <time.h>

#include "sim/core/module.h"

#define TICKS_BETWEEN_LOOKS ((uint64_t)TICKS_PER_CYCLE << 22)

static double host_time_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void pim_watchdog_set(pim_run *run)
{
    uint64_t next = run->now + TICKS_BETWEEN_LOOKS;
    run->alarm_ticks = next < run->chip->limit_ticks ? next : run->chip->limit_ticks;
}

void pim_watchdog_look(pim_tasklet *tasklet)
{
    pim_run *run = tasklet->run;
    const pim_chip *chip = run->chip;
    if (run->now > chip->limit_ticks)
        pim_fault(tasklet, tasklet->address,
                  "still running after %llu cycles, the profile's cycle_limit",
                  (unsigned long long)(chip->limit_ticks / TICKS_PER_CYCLE));
    pim_watchdog_set(run);
    if (chip->notice_s <= 0)
        return;
    double now_s = host_time_s();
    if (run->next_notice_s == 0) {
        run->started_s = now_s;
        run->next_notice_s = chip->notice_s;
    } else if (now_s - run->started_s >= run->next_notice_s) {
        pim_message cause, notice;
        (void)snprintf(cause.text, sizeof cause.text,
                       "still running after %.3g s, at cycle %llu of the cycle_limit of %llu",
                       now_s - run->started_s, (unsigned long long)(run->now / TICKS_PER_CYCLE),
                       (unsigned long long)(chip->limit_ticks / TICKS_PER_CYCLE));
        pim_describe(tasklet, tasklet->address, cause.text, &notice);
        (void)fprintf(stderr, "pimsim: %s\n", notice.text);
        run->next_notice_s = 2 * (now_s - run->started_s);
    }
}
