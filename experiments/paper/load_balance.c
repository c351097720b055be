#include "experiments/figures/canvas.h"

#define IMBALANCE_AXIS "busiest module / mean module"

static const char *const indexes[] = {"pimtree", "range", "range-classic"};

/* The demo has two. */
static size_t index_count(const canvas *on)
{
    return on->scale->default_figures ? 2 : COUNT_OF(indexes);
}

static void plot_against_alpha(canvas *on, const char *title, field f)
{
    canvas_panel(on, (panel){PANEL_LINES, title, ALPHA_AXIS, IMBALANCE_AXIS, .log_y = true});
    for (size_t i = 0; i < index_count(on); i++) {
        for (size_t a = 0; a < ALPHA_COUNT; a++) {
            sample got =
                canvas_run(on, canvas_settings(on, indexes[i], OP_PREDECESSOR, paper_alphas[a]));
            canvas_plot(on, canvas_mark(&got, f));
        }
    }
}

/* The paper's theorem on predecessor asks for batches of the order of P log P times B times the
 * height of L2. This is that product, with a constant of 1. */
static double theorem_batch(canvas *on)
{
    settings s = canvas_settings(on, "pimtree", OP_PREDECESSOR, HIGH_ALPHA);
    double modules = (double)s.modules;
    return modules * log2(modules) * (double)s.fanout *
           canvas_run(on, s).measured.of[FIELD_L2_LEVELS];
}

static void plot_against_batch(canvas *on, const char *title, field f)
{
    static const uint64_t percents[] = {1, 3, 10, 30, 100, 200};
    double bound = theorem_batch(on);
    canvas_panel(on,
                 (panel){PANEL_LINES, title, "queries in a batch", IMBALANCE_AXIS, .log_x = true,
                         .log_y = true, bound, isnan(bound) ? NULL : "the theorem's bound"});
    for (size_t i = 0; i < index_count(on); i++) {
        for (size_t p = 0; p < COUNT_OF(percents); p++) {
            settings s = canvas_settings(on, indexes[i], OP_PREDECESSOR, HIGH_ALPHA);
            s.batch = s.batch * percents[p] / 100;
            sample got = canvas_run(on, s);
            mark m = canvas_mark(&got, f);
            m.x = (double)s.batch;
            canvas_plot(on, m);
        }
    }
}

static void plot_modules(canvas *on, const char *title, const char *unit, bool of_cycles)
{
    canvas_panel(on, (panel){PANEL_DOTS, title, "module", unit, .log_y = true});
    for (size_t i = 0; i < index_count(on); i++) {
        settings s = canvas_settings(on, indexes[i], OP_PREDECESSOR, HIGH_ALPHA);
        s.batches = 1; /* the next has other hot modules */
        const point *at = canvas_run_by_module(on, s).at;
        const uint64_t *loads = of_cycles ? at->module_cycles : at->module_bytes;
        for (size_t module = 0; loads && module < s.modules; module++)
            canvas_plot(on, (mark){.of = index_series(indexes[i]),
                                   .x = (double)module,
                                   .y = at->out_of_memory ? NAN : (double)loads[module],
                                   .hardware = NAN});
    }
}

static void draw(canvas *on)
{
    plot_against_alpha(on, "IO imbalance", FIELD_IO_IMBALANCE);
    plot_against_batch(on, "IO imbalance at alpha 0.99", FIELD_IO_IMBALANCE);
    plot_modules(on, "Each module's IO at alpha 0.99", "bytes in one batch", false);
    plot_against_alpha(on, "PIM imbalance", FIELD_PIM_IMBALANCE);
    plot_against_batch(on, "PIM imbalance at alpha 0.99", FIELD_PIM_IMBALANCE);
    plot_modules(on, "Each module's work at alpha 0.99", "cycles in one batch", true);
}

const figure figure_load_balance = {
    "load-balance", "Load balance of predecessor queries",
    "Imbalance is the load of each round's busiest module, summed over a batch, divided by the "
    "same sum for the mean module: 1 is perfect. The paper proves PIM-tree balanced for batches "
    "of the order of P log P times B times the height of L2; the dotted line is that product. On "
    "the right, each dot is one module.",
    3, draw};
