#include "experiments/calibration/calibration.h"
#include "experiments/figures/canvas.h"

#include <string.h>

static const char *const groups[] = {"pipeline", "dma", "link", "fixed"};

/* None is an index's colour. */
static series series_of(const char *name, size_t position)
{
    static const char *const colours[] = {"#332288", "#44aa99", "#882255", "#999933"};
    return (series){name, name, colours[position % COUNT_OF(colours)], 5 + 2 * (int)position};
}

static mark mark_of(const calibration_row *row, series of)
{
    return (mark){.of = of,
                  .x = row->x,
                  .y = row->modelled,
                  .hardware = row->measured,
                  .settings = row->source};
}

/* The rows of a group whose series' names hold `part`. */
static void plot_curves(canvas *on, const calibration *c, const char *group, const char *part,
                        panel in)
{
    in.log_x = in.log_y = true;
    canvas_panel(on, in);
    const char *current = NULL;
    size_t position = 0;
    for (const calibration_row *row = c->rows; row < c->rows + c->count; row++) {
        if (strcmp(row->group, group) != 0 || !strstr(row->series, part))
            continue;
        position += current && strcmp(current, row->series) != 0;
        current = row->series;
        canvas_plot(on, mark_of(row, series_of(current, position)));
    }
}

static void plot_fixed_costs(canvas *on, const calibration *c)
{
    canvas_panel(on, (panel){PANEL_BARS, "Fixed costs", "", "milliseconds", .log_y = true,
                             .legend = "top left"});
    for (const calibration_row *row = c->rows; row < c->rows + c->count; row++) {
        if (strcmp(row->group, "fixed") != 0)
            continue;
        mark bar = mark_of(row, series_of("model", 1));
        bar.category = short_text_of("%s\n%g modules", row->series, row->x);
        canvas_plot(on, bar);
    }
}

static void plot_errors(canvas *on, const calibration *c)
{
    canvas_panel(on, (panel){PANEL_BARS, "The model's errors", "", "% of the measurement",
                             .legend = "top left"});
    char *summary = on->scales.text;
    for (size_t g = 0; g < COUNT_OF(groups); g++) {
        calibration_error error = calibration_error_of(c, groups[g]);
        mark bar = {.category = short_text_of("%s", groups[g]), .hardware = NAN};
        for (size_t is_worst = 0; is_worst < 2; is_worst++) {
            bar.of = series_of(is_worst ? "worst" : "mean", 2 * is_worst);
            bar.y = 100 * (is_worst ? error.worst : error.mean);
            canvas_plot(on, bar);
        }
        snprintf(summary + strlen(summary), sizeof on->scales.text - strlen(summary),
                 "%s %s %.1f%% and %.1f%%", g ? ";" : "Mean and worst errors:", groups[g],
                 100 * error.mean, 100 * error.worst);
    }
}

static void draw(canvas *on)
{
    calibration c;
    if (on->planning || (on->error = calibration_run(&c, &on->why)) != PIM_OK)
        return;
    on->drawn.hardware_label = "Hollow: published measurements";
    plot_curves(on, &c, "pipeline", "",
                (panel){PANEL_LINES, "Pipeline: adding to 1Mi elements", "tasklets", "cycles",
                        .legend = "top right"});
    plot_curves(on, &c, "dma", "",
                (panel){PANEL_LINES, "DMA: moving 31 MiB", "bytes a transfer", "milliseconds",
                        .legend = "top right"});
    plot_fixed_costs(on, &c);
    plot_curves(on, &c, "link", "32 ranks",
                (panel){PANEL_LINES, "Link: 32 ranks", "bytes for each module", "microseconds",
                        .legend = "top left"});
    plot_curves(on, &c, "link", "1 rank",
                (panel){PANEL_LINES, "Link: one rank", "bytes for each module", "microseconds",
                        .legend = "top left"});
    plot_errors(on, &c);
}

const figure figure_calibration = {
    "calibration", "The timing model against measurements of UPMEM's hardware",
    "Kernels of our own run on the built-in profiles, beside the published measurements that the "
    "model was fitted to. So these errors show the fit, and not how well it predicts. The "
    "measurements are from the GitHub repositories CMU-SAFARI/prim-benchmarks, "
    "s9770652/pim-memcpy, fabianvanrissenbeck/memclave-client-library, and Loremkang's "
    "upmem-sdk-light, upmem_communication_performance_test and pim_tree_test_driver.",
    3, draw};
