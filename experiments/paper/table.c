#include "experiments/figures/canvas.h"

/* To add a figure, write its file in this folder and add its line here. The demo draws the first
 * two. */
#define FIGURES(F)                                                                                 \
    F(io_time)                                                                                     \
    F(load_balance)                                                                                \
    F(scaling)                                                                                     \
    F(throughput)                                                                                  \
    F(traditional)                                                                                 \
    F(breakdown)                                                                                   \
    F(ablation)                                                                                    \
    F(jump_push)                                                                                   \
    F(communication)                                                                               \
    F(batch_size)                                                                                  \
    F(threshold)                                                                                   \
    F(replication)                                                                                 \
    F(energy)                                                                                      \
    F(ycsb)                                                                                        \
    F(wiki)                                                                                        \
    F(calibration)

#define DECLARE(name) extern const figure figure_##name;
#define ADDRESS(name) &figure_##name,

FIGURES(DECLARE)

const figure *figure_at(size_t position)
{
    static const figure *const table[] = {FIGURES(ADDRESS) NULL};
    return position < sizeof table / sizeof(const figure *) ? table[position] : NULL;
}
