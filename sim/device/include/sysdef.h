/* A tasklet's number. */
#ifndef PIM_SYSDEF_H
#define PIM_SYSDEF_H

typedef unsigned int thread_id_t;
typedef unsigned int sysname_t;

#endif
