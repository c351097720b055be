#include "experiments/paper/gains.h"

static const char *const indexes[] = {"pimtree", "range-classic", "range"};
static const operation_kind ops[] = {OP_PREDECESSOR, OP_INSERT, OP_SCAN};
static const char *const titles[] = {"Predecessor", "Insert", "Scan, for each pair"};
static const double alphas[] = {0, 0.6, HIGH_ALPHA};

static const struct {
    field measured;
    const char *axis;
} parts[] = {
    {FIELD_ENERGY_CPU, "CPU: microjoules an operation"},
    {FIELD_ENERGY_MEMORY, "memory: microjoules an operation"},
    {FIELD_ENERGY_PIM, "PIM: microjoules an operation"},
};

/* Adds the energy of an operation at the greatest skew to *total. */
static void plot_curve(canvas *on, const char *index, operation_kind op, field f, mark *total)
{
    mark m;
    for (size_t a = 0; a < COUNT_OF(alphas); a++) {
        settings s = canvas_settings(on, index, op, alphas[a]);
        s.pipeline = false;
        sample got = canvas_run(on, s);
        m = canvas_mark(&got, f);
        m.y *= 1e6 / got.measured.of[FIELD_OPERATIONS];
        m.hardware *= 1e6 / HARDWARE_OPERATIONS;
        canvas_plot(on, m);
    }
    total->y += m.y;
    total->hardware += m.hardware;
}

static void draw(canvas *on)
{
    mark total[COUNT_OF(ops)][COUNT_OF(indexes)] = {0};
    for (size_t p = 0; p < COUNT_OF(parts); p++) {
        for (size_t o = 0; o < COUNT_OF(ops); o++) {
            canvas_panel(on,
                         (panel){PANEL_LINES, titles[o], ALPHA_AXIS, parts[p].axis, .log_y = true});
            for (size_t i = 0; i < COUNT_OF(indexes); i++)
                plot_curve(on, indexes[i], ops[o], parts[p].measured, &total[o][i]);
        }
    }
    gains savings = NO_GAINS;
    for (size_t o = 0; o < COUNT_OF(ops); o++)
        gains_add_saving(&savings, &total[o][0], &total[o][1], total[o][2].y);
    claim made = {
        "Under skew PIM-tree uses less energy than range partitioning", "5 to 10x less",
        "At alpha 0.99 our least and greatest savings reach the paper's, less its 15% of noise.",
        short_text_of("%s less", spread_text(savings.ours).text),
        .found = judge_gains(savings.ours, 5, 10)};
    canvas_claim(on, gains_explain(made, &savings));
}

const figure figure_energy = {
    "energy", "Energy",
    "The host's processors and memory draw a constant power, so their energy follows the time, "
    "here without pipelining. The modules' energy is a rough estimate from their busy cycles. The "
    "authors' PIM-tree rows imply several times more energy a cycle than their range rows, which "
    "we follow.",
    3, draw};
