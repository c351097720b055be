/* What this process has used of the real host, and what it has left. */
#ifndef EXPERIMENTS_SYSTEM_PROCESS_H
#define EXPERIMENTS_SYSTEM_PROCESS_H

#include <pim.h>

double process_wall_s(void);
double process_cpu_s(void);
double process_peak_rss_bytes(void);

/* Starts the peak again from what is in use, if the kernel allows. */
void process_reset_peak_rss(void);

/* Fails with PIM_ERROR_HOST_MEMORY unless `bytes` more fit in the machine's free memory and under
 * this process's caps. Memory that is only reserved fails on first touch, with a signal, so the
 * commands ask before they grow. `what` is the subject of the message. */
pim_error process_needs(double bytes, const char *what, pim_message *why);

#endif
