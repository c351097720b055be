/* The little of stdlib.h that a DPU has. There is no malloc: see alloc.h. */
#ifndef PIM_STDLIB_H
#define PIM_STDLIB_H

#include <attributes.h>
#include <stddef.h>

#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1

/* Stops the launch with a fault. */
__NO_RETURN void abort(void);

/* Ends the calling tasklet. */
__NO_RETURN void exit(int status);

int abs(int value);
long labs(long value);
long long llabs(long long value);
int atoi(const char *text);

#endif
