/* What a figure is written against.
 *
 * A figure is one function, which asks for runs and plots their results. It is called twice. The
 * first time every result is NaN, and the canvas only notes which runs are needed. So which runs a
 * figure asks for must not depend on any result.
 *
 *     canvas_panel(on, (panel){PANEL_LINES, "Get", ALPHA_AXIS, THROUGHPUT_AXIS});
 *     for (size_t i = 0; i < ALPHA_COUNT; i++) {
 *         sample got = canvas_run(on, canvas_settings(on, "range", OP_GET, paper_alphas[i]));
 *         canvas_plot(on, canvas_mark(&got, FIELD_THROUGHPUT));
 *     }
 */
#ifndef EXPERIMENTS_FIGURES_CANVAS_H
#define EXPERIMENTS_FIGURES_CANVAS_H

#include "experiments/figures/chart.h"
#include "experiments/figures/hardware.h"
#include "experiments/figures/presets.h"
#include "experiments/figures/sweep.h"

#include <math.h>
#include <pim_fail.h>

#define ALPHA_AXIS "Zipf skew, alpha"
#define THROUGHPUT_AXIS "million operations a second"
#define TRAFFIC_AXIS "bytes an operation"
#define CANVAS_MAX_CLAIMS 4

typedef struct canvas canvas;

typedef struct figure {
    const char *name, *title, *shows;
    int columns;
    void (*draw)(canvas *on);
} figure;

/* The table's figure at `position`, or NULL past the last. */
const figure *figure_at(size_t position);

/* A condition converts to the first two. */
typedef enum verdict { DOES_NOT_HOLD, HOLDS, SMALLER_GAIN, NEEDS_SCALE } verdict;

const char *verdict_text(verdict found);

/* Something that the paper says, and whether our results bear it out. */
typedef struct claim {
    const char *text, *paper, *test;
    short_text ours;
    verdict found;
    bool needs_scale;  /* a smaller preset cannot refute it */
    short_text tuned;  /* `ours` against the faster range baseline, where that applies */
    pim_message cause; /* shown if it does not hold */
} claim;

struct canvas {
    const figure *of;
    const settings *user;
    const preset *scale;
    sweep *runs;
    bool planning, wanted;

    chart drawn;
    claim claims[CANVAS_MAX_CLAIMS];
    size_t claim_count;
    const char *excuse; /* why there is nothing to draw */
    pim_message scales; /* of the runs that were plotted */
    const point **used;
    size_t used_count;

    pim_error error; /* the first, which a figure need not check for */
    pim_message why;
};

/* Calls the figure, on a canvas whose first six fields are set. Free the canvas even on failure. */
pim_error canvas_draw(canvas *on, pim_message *why);
void canvas_free(canvas *on);

/* ---- Runs ---- */

/* The preset's run of this index, with pipelining, which the figure may then change. */
settings canvas_settings(canvas *on, const char *index, operation_kind op, double alpha);

typedef struct sample {
    const point *at;
    results measured;
} sample;

sample canvas_run(canvas *on, settings s);

/* The same, with each module's load in the point. */
sample canvas_run_by_module(canvas *on, settings s);

/* ---- Marks ---- */

series index_series(const char *index);

/* Starts a panel, which takes the marks that follow. */
void canvas_panel(canvas *on, panel started);

/* One field of a sample: in its index's series, at its alpha, beside the hardware's value. */
mark canvas_mark(const sample *from, field f);

/* The same, as a bar named by the sample's workload and skew. */
mark canvas_bar(const sample *from, field f);

void canvas_plot(canvas *on, mark m);

/* Plots the parts of one whole, each as its percentage. */
void canvas_plot_shares(canvas *on, const mark *parts, size_t count);

void canvas_claim(canvas *on, claim made);

/* The least and the greatest of some values, for a claim. NaN is passed over. */
typedef struct spread {
    double least, most;
} spread;

#define NO_SPREAD ((spread){NAN, NAN})

static inline spread spread_with(spread so_far, double value)
{
    return (spread){fmin(so_far.least, value), fmax(so_far.most, value)};
}

static inline short_text spread_text(spread ratios)
{
    return short_text_of("%.3g to %.3gx", ratios.least, ratios.most);
}

/* A claimed gain holds if our least and greatest reach the paper's, less its noise. */
static inline verdict judge_gains(spread ours, double paper_least, double paper_most)
{
    if (!(ours.least > 1))
        return DOES_NOT_HOLD;
    double allowance = 1 - HARDWARE_NOISE;
    return ours.least >= paper_least * allowance && ours.most >= paper_most * allowance
               ? HOLDS
               : SMALLER_GAIN;
}

#endif
