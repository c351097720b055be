#include "experiments/paper/comparison.h"

static const char *const indexes[] = {"pimtree", "range-classic", "range", "abtree", "bst"};
enum { PIMTREE, CLASSIC, RANGE, ABTREE, BST, INDEXES };

static void plot_part(canvas *on, const char *title, field f, size_t index_count)
{
    canvas_panel(on, (panel){PANEL_BARS, title, "", TRAFFIC_AXIS, .log_y = true});
    for (size_t c = 0; c < CASES; c++) {
        for (size_t i = 0; i < index_count; i++) {
            sample got = canvas_run(on, case_settings(on, indexes[i], c));
            canvas_plot(on, canvas_bar(&got, f));
        }
    }
}

static void draw(canvas *on)
{
    canvas_panel(
        on, (panel){PANEL_BARS, "The memory bus: link and DRAM", "", TRAFFIC_AXIS, .log_y = true});
    gains savings = NO_GAINS;
    for (size_t c = 0; c < CASES; c++) {
        mark bars[INDEXES];
        for (size_t i = 0; i < INDEXES; i++) {
            sample got = canvas_run(on, case_settings(on, indexes[i], c));
            canvas_plot(on, bars[i] = bus_traffic_bar(&got));
        }
        gains_add_saving(&savings, &bars[PIMTREE], &bars[ABTREE], NAN);
        gains_add_saving(&savings, &bars[PIMTREE], &bars[BST], NAN);
    }
    plot_part(on, "CPU-PIM link, with padding", FIELD_LINK_BYTES, ABTREE);
    plot_part(on, "CPU-DRAM, misses", FIELD_DRAM_MISS_BYTES, INDEXES);
    claim made = {"PIM-tree has less bus traffic than the CPU indexes", "1.62 to 4.17x less",
                  "Link and DRAM bytes together are fewer in all eight comparisons.",
                  short_text_of("%s less", spread_text(savings.ours).text),
                  .found = savings.ours.least > 1};
    canvas_claim(on, gains_explain(made, &savings));
}

const figure figure_communication = {
    "communication", "Traffic on the memory bus",
    "Link bytes are exact, and include padding: a transfer costs its longest buffer for every "
    "module, which is what skew does to range partitioning. DRAM bytes come from a model of the "
    "last-level cache. As in the paper, they are misses alone, and those of the PIM indexes are "
    "counted with half of the host's cache.",
    3, draw};
