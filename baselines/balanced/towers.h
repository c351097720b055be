/* What insert and delete share: the nodes of the keys that they change, and each one's place. */
#ifndef BASELINES_BALANCED_TOWERS_H
#define BASELINES_BALANCED_TOWERS_H

#include "baselines/balanced/balanced.h"

/* Nodes are numbered level by level, in the order of their keys. So the first keys.count are the
 * data nodes, and neighbours on a level have consecutive numbers. */
typedef struct towers {
    change_list keys;
    size_t count;
    uint32_t *owners; /* the position of each node's key */
    uint32_t *below;  /* the node under each, past the data nodes */
    uint8_t *levels;
    uint8_t *tops; /* of each key: its highest level in the lower part */

    /* Those that reach the upper part: their keys, and their nodes on level H. */
    size_t upper_count;
    uint64_t *upper_keys;
    uint32_t *upper_nodes;
} towers;

/* Divides the changes by whether the index has their keys, in one round. */
pim_error balanced_sift(const balanced_index *index, batch *b, change_list changes,
                        change_list *present, change_list *absent);

pim_error balanced_plan_towers(const balanced_index *index, batch *b, change_list keys,
                               towers *plan);

/* For each node past the data nodes, the last node on its level that has a lesser key. */
pim_error balanced_find_lefts(const balanced_index *index, batch *b, const towers *plan,
                              pim_pointer **lefts);

/* The same for keys that all lie past the end of the list. */
pim_error balanced_find_last_nodes(const balanced_index *index, batch *b, const towers *plan,
                                   pim_pointer **lefts);

#endif
