/* The index that --verify trusts: sorted arrays, changed one operation at a time. */
#ifndef EXPERIMENTS_MEASURE_ORACLE_H
#define EXPERIMENTS_MEASURE_ORACLE_H

#include "experiments/workload/op_batch.h"

#include <pimtree_kind.h>

typedef struct oracle oracle;

pim_error oracle_open(oracle **opened, pim_message *why);
void oracle_close(oracle *o);
uint64_t oracle_count(const oracle *o);

/* Applies a batch of changes, or checks the answers to a batch of queries. A wrong answer is
 * PIM_ERROR_CORRUPT, with a message that gives the operation and both answers. */
pim_error oracle_follow(oracle *o, const op_batch *ops, const pimtree_answer *answers,
                        const pimtree_scans *scans, pim_message *why);

/* Checks that the index holds the oracle's pairs and no others, by scanning it piece by piece. */
pim_error oracle_compare_contents(oracle *o, const pimtree_kind *kind, pimtree *index,
                                  pim_message *why);

#endif
