/* A meeting of two tasklets: each call returns once the other has been made. */
#ifndef PIM_HANDSHAKE_H
#define PIM_HANDSHAKE_H

#include <defs.h>

void handshake_notify(void);

/* 0, or EALREADY if another tasklet is waiting for the same notifier. */
int handshake_wait_for(sysname_t notifier);

#endif
