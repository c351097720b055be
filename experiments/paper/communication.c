#include "experiments/paper/comparison.h"

static const char *const indexes[] = {"pimtree", "range", "abtree", "bst"};
enum { PIMTREE, RANGE, ABTREE, BST, INDEXES };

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
    spread savings = NO_SPREAD;
    for (size_t c = 0; c < CASES; c++) {
        double bytes[INDEXES];
        for (size_t i = 0; i < INDEXES; i++) {
            sample got = canvas_run(on, case_settings(on, indexes[i], c));
            mark bar = bus_traffic_bar(&got);
            canvas_plot(on, bar);
            bytes[i] = bar.y;
        }
        savings = spread_with(savings, bytes[ABTREE] / bytes[PIMTREE]);
        savings = spread_with(savings, bytes[BST] / bytes[PIMTREE]);
    }
    plot_part(on, "CPU-PIM link, with padding", FIELD_LINK_BYTES, ABTREE);
    plot_part(on, "CPU-DRAM", FIELD_DRAM_BYTES, INDEXES);
    canvas_claim(on,
                 (claim){"PIM-tree has less bus traffic than the CPU indexes", "1.62 to 4.17x less",
                         "Link and DRAM bytes together are fewer in all eight comparisons.",
                         short_text_of("%s less", spread_text(savings).text), savings.least > 1});
}

const figure figure_communication = {
    "communication", "Traffic on the memory bus",
    "Link bytes are exact, and include padding: a transfer costs its longest buffer for every "
    "module, which is what skew does to range partitioning. DRAM bytes come from a model of the "
    "last-level cache.",
    3, draw};
