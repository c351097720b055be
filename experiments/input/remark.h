/* What a reader has to say about a file that it accepts: a few clauses in one message. */
#ifndef EXPERIMENTS_INPUT_REMARK_H
#define EXPERIMENTS_INPUT_REMARK_H

#include <pim.h>
#include <stdio.h>
#include <string.h>

/* Adds to the last clause. What does not fit is dropped. */
#define REMARK_EXTEND(remark, ...)                                                                 \
    snprintf(strchr((remark)->text, '\0'), sizeof(remark)->text - strlen((remark)->text),          \
             __VA_ARGS__)

/* Starts a clause. */
#define REMARK_BEGIN(remark, ...)                                                                  \
    (REMARK_EXTEND(remark, "%s", (remark)->text[0] ? "; " : ""), REMARK_EXTEND(remark, __VA_ARGS__))

#endif
