/* PREDECESSOR: a search, then one round for the data nodes. */
#include "pimtree/host/data.h"
#include "pimtree/host/search/search.h"

pim_error tree_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                           pimtree_answer *answers)
{
    distinct_keys queries;
    TRY(batch_distinct(b, keys, count, &queries));
    search s = {.tree = self, .batch = b, .keys = queries.keys, .count = queries.count};
    TRY(search_descend(&s, &(round_plan){.batch = b}));
    TRY(search_finish(&s));

    /* Queries with one answer fetch it once. Each run then becomes a run of the sorted batch. */
    batch_positions runs;
    pair_list pairs;
    TRY(batch_group(b, s.found, sizeof *s.found, s.count, &runs));
    BATCH_NEW(b, pairs.keys, runs.count);
    pairs.count = runs.count;
    BATCH_PASS (b, r, runs.count, IN_ALL(s.found, s.count), IN_ALL(queries.starts, s.count),
                OUT(runs.at), OUT(pairs.keys)) {
        pairs.keys[r] = s.found[runs.at[r]];
        runs.at[r] = queries.starts[runs.at[r]];
    }
    runs.at[runs.count] = (uint32_t)count;
    TRY(data_retrieve(self, b, &pairs));

    size_t absent = runs.count - pairs.count;
    BATCH_SEGMENTS (b, at, runs.at, runs.count, IN_ALL(pairs.keys, pairs.count),
                    IN_ALL(pairs.values, pairs.count), IN(queries.order),
                    OUT_RANDOM(answers, count)) {
        pimtree_answer answer = {0};
        if (at.run >= absent)
            answer =
                (pimtree_answer){pairs.keys[at.run - absent], pairs.values[at.run - absent], true};
        for (size_t i = at.begin; i < at.end; i++)
            answers[queries.order[i]] = answer;
    }
    return PIM_OK;
}
