/* The workload files of the PIM-tree authors' implementation. */
#ifndef EXPERIMENTS_INPUT_AUTHORS_H
#define EXPERIMENTS_INPUT_AUTHORS_H

#include "experiments/input/operation.h"

enum { AUTHORS_RECORD_BYTES = 24 };

/* Makes a record of the 2022 format. False for a scan-count, which that lacks. */
bool authors_encode(const operation *op, uint8_t record[AUTHORS_RECORD_BYTES]);

#endif
