/* PREDECESSOR: a search, then one round for the data nodes. */
#include "pimtree/host/data.h"
#include "pimtree/host/search/search.h"
#include "pimtree/host/segments.h"
#include "pimtree/index/distinct.h"

pim_error tree_predecessor(void *self, batch *b, const uint64_t *keys, size_t count,
                           pimtree_answer *answers)
{
    distinct_keys queries;
    TRY(distinct_sort(b, keys, count, &queries));
    search s = {.t = self, .b = b, .keys = queries.keys, .count = queries.count};
    TRY(search_descend(&s, &(round_plan){.b = b}));
    TRY(search_finish(&s));

    /* Queries with one answer fetch it once. Each run then becomes a run of the sorted batch. */
    batch_positions runs;
    pair_list pairs;
    TRY(batch_group(b, s.found, sizeof *s.found, s.count, &runs));
    BATCH_NEW(b, pairs.keys, runs.count);
    pairs.count = runs.count;
    BATCH_COUNT(b, runs.count, READS(s.found, s.count), READS(queries.starts, s.count),
                WRITES(runs.at, runs.count), WRITES(pairs.keys, runs.count));
    PARALLEL_FOR (r, runs.count) {
        pairs.keys[r] = s.found[runs.at[r]];
        runs.at[r] = queries.starts[runs.at[r]];
    }
    runs.at[runs.count] = (uint32_t)count;
    TRY(data_retrieve(self, b, &pairs));

    size_t absent = runs.count - pairs.count;
    BATCH_COUNT(b, count, READS(runs.at, runs.count), READS(pairs.keys, pairs.count),
                READS(pairs.values, pairs.count), READS(queries.order, count),
                WRITES(answers, count));
    FOR_SEGMENTS (at, runs.at, runs.count) {
        pimtree_answer answer = {0};
        if (at.run >= absent)
            answer =
                (pimtree_answer){pairs.keys[at.run - absent], pairs.values[at.run - absent], true};
        for (size_t i = at.begin; i < at.end; i++)
            answers[queries.order[i]] = answer;
    }
    return PIM_OK;
}
