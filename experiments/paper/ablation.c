#include "experiments/paper/comparison.h"

enum { JUMP_PUSH, PUSH_PULL, CHUNKS, SHADOWS, PIPELINING, STEPS };

static mark step_bar(canvas *on, size_t step, size_t c)
{
    static const char *const indexes[] = {"jump-push", "push-pull", "pimtree", "pimtree",
                                          "pimtree"};
    settings s = case_settings(on, indexes[step], c);
    s.no_shadow = step == CHUNKS;
    s.pipeline = step == PIPELINING;
    sample got = canvas_run(on, s);
    mark bar = canvas_bar(&got, FIELD_THROUGHPUT);
    if (step == CHUNKS)
        bar.of = (series){"chunks", "+ chunks", "#b3dcf2", 5};
    else if (step == SHADOWS)
        bar.of = (series){"shadows", "+ shadows", "#56b4e9", 5};
    else if (step == PIPELINING)
        bar.of.label = "+ pipelining: PIM-tree";
    bar.hardware = hardware_at_alpha(FIELD_THROUGHPUT, bar.of.name, operation_name(s.op), s.alpha);
    return bar;
}

static void draw(canvas *on)
{
    canvas_panel(on, (panel){PANEL_BARS, "Throughput", "", THROUGHPUT_AXIS, .log_y = true});
    gains found = NO_GAINS;
    int steps = 0, steps_that_help = 0;
    for (size_t c = 0; c < CASES; c++) {
        mark bars[STEPS];
        for (size_t step = 0; step < STEPS; step++)
            canvas_plot(on, bars[step] = step_bar(on, step, c));
        /* The paper claims nothing of shadows or of pipelining for insert. */
        for (size_t step = PUSH_PULL; step < (c < FIRST_INSERT_CASE ? STEPS : SHADOWS); step++) {
            steps++;
            steps_that_help += bars[step].y > bars[step - 1].y;
        }
        gains_add(&found, &bars[PIPELINING], &bars[JUMP_PUSH], NAN);
    }
    canvas_claim(on,
                 (claim){"Push-pull, chunks, shadows and pipelining each help, in that order",
                         "12 of 12 steps",
                         "At both skews, all four speed up predecessor, and the first two insert.",
                         short_text_of("%d of %d steps", steps_that_help, steps),
                         .found = steps_that_help == steps, .needs_scale = true});
    claim made = {
        "PIM-tree beats Jump-Push",
        "up to 69.7x",
        "Our greatest gain reaches the paper's, less its 15% of noise.",
        short_text_of("up to %.3gx", found.ours.most),
        judge_gains(found.ours, 1, 69.7),
        .cause = {"The figure jump-push shows how much of that comes from its fewer keys."}};
    canvas_claim(on, gains_explain(made, &found));
}

const figure figure_ablation = {
    "ablation", "What each technique adds",
    "From the PIM-balanced skip list with its Jump-Push search, each bar adds one of the paper's "
    "techniques. Only query batches are pipelined.",
    1, draw};
