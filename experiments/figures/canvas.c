#include "experiments/figures/canvas.h"

#include "experiments/figures/axis.h"
#include "experiments/workload/schedule.h"
#include <pim_baselines.h>

#include <stdlib.h>
#include <string.h>

#define SCAN_BATCHES_PER_BATCH 100 /* so that a batch of scans returns a batch of pairs */

static void fail(canvas *on, pim_error error, const char *cause, const char *name)
{
    if (on->error == PIM_OK)
        on->error = FAIL(&on->why, error, "the figure %s %s%s", on->of->name, cause, name);
}

/* ---- Runs ---- */

static bool is_skip_list(const char *index)
{
    return !strcmp(index, "jump-push") || !strcmp(index, "push-pull");
}

settings canvas_settings(canvas *on, const char *index, operation_kind op, double alpha)
{
    const preset *scale = on->scale;
    settings s = *on->user;
    s.text = (text_list){0};
    s.quiet = false;
    s.pipeline = s.to_scale = true;
    s.op = op;
    s.alpha = alpha;
    s.repeat_deletes = op == OP_DELETE;
    s.modules = scale->modules;
    s.keys = scale->keys;
    s.batch = scale->batch;
    s.scan_batch = op_is_scan(op) ? scale->batch / SCAN_BATCHES_PER_BATCH : 0;
    s.batches = op_is_change(op) ? scale->change_batches : scale->query_batches;

    const pimtree_kind *chosen = baseline_find(index);
    if (!chosen) {
        fail(on, PIM_ERROR_ARGUMENT, "needs an index that this build lacks: ", index);
        return s;
    }
    s.index = chosen->name;
    s.kind = chosen;
    if (is_skip_list(index) || !chosen->program) {
        s.keys = is_skip_list(index) ? scale->skip_list_keys : scale->cpu_keys;
        s.batches = scale->slow_batches;
    }
    return s;
}

static sample run(canvas *on, settings s, bool by_module)
{
    static const point missing;
    bool pipelined = s.pipeline;
    s.pipeline = true; /* one run gives both results */
    point *at = sweep_point(on->runs, &s);
    const point **grown = reallocarray(on->used, on->used_count + 1, sizeof(point *));
    if (grown)
        on->used = grown;
    if (!at || !grown) {
        fail(on, PIM_ERROR_HOST_MEMORY, "ran out of host memory", "");
        return (sample){&missing, results_absent()};
    }
    on->used[on->used_count++] = at;
    at->wanted |= on->wanted;
    at->wants_modules |= by_module;
    if (!on->planning && !at->finished)
        fail(on, PIM_ERROR_STATE, "did not plan this: ", at->words);
    return (sample){at, pipelined ? results_pipelined(at->serial) : at->serial};
}

sample canvas_run(canvas *on, settings s)
{
    return run(on, s, false);
}

sample canvas_run_by_module(canvas *on, settings s)
{
    return run(on, s, true);
}

/* ---- Marks ---- */

/* The colours are Okabe and Ito's, which colour-blind readers can tell apart. */
series index_series(const char *index)
{
    static const series known[] = {
        {"pimtree", "PIM-tree", "#0072b2", 7},
        {"range", "Range partitioning", "#d55e00", 5},
        {"range-classic", "Classic range", "#7a2e00", 13},
        {"jump-push", "Jump-Push", "#cc79a7", 9},
        {"push-pull", "Push-pull", "#e69f00", 11},
        {"abtree", "(a,b)-tree", "#009e73", 13},
        {"bst", "Binary tree", "#8c8c8c", 15},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (strcmp(known[i].name, index) == 0)
            return known[i];
    return (series){index, index, "#000000", 7};
}

void canvas_panel(canvas *on, panel started)
{
    if (on->drawn.panel_count == CHART_MAX_PANELS)
        fail(on, PIM_ERROR_STATE, "has too many panels, at ", started.title);
    else
        on->drawn.panels[on->drawn.panel_count++] = started;
}

static short_text workload_name(const settings *s)
{
    if (s->mix != MIX_NONE)
        return short_text_of("%s", mix_name(s->mix));
    return short_text_of("%s%s", s->text.count ? "wiki-" : "", operation_name(s->op));
}

mark canvas_mark(const sample *from, field f)
{
    const settings *s = &from->at->s;
    const char *index = s->index;
    return (mark){.of = index_series(index),
                  .x = s->alpha,
                  .y = from->measured.of[f],
                  .hardware = hardware_at_alpha(f, index, workload_name(s).text, s->alpha),
                  .out_of_memory = from->at->out_of_memory,
                  .settings = from->at->words};
}

mark canvas_bar(const sample *from, field f)
{
    const settings *s = &from->at->s;
    mark bar = canvas_mark(from, f);
    bar.category = s->text.count ? short_text_of("%s", operation_name(s->op))
                                 : short_text_of("%s\nalpha %g", workload_name(s).text, s->alpha);
    return bar;
}

void canvas_plot(canvas *on, mark m)
{
    chart *c = &on->drawn;
    if (c->mark_count == c->mark_capacity) {
        mark *grown = reallocarray(c->marks, 2 * c->mark_capacity + 64, sizeof *grown);
        if (!grown) {
            fail(on, PIM_ERROR_HOST_MEMORY, "ran out of host memory", "");
            return;
        }
        c->marks = grown;
        c->mark_capacity = 2 * c->mark_capacity + 64;
    }
    m.panel = c->panel_count - 1;
    c->marks[c->mark_count++] = m;
}

void canvas_plot_shares(canvas *on, const mark *parts, size_t count)
{
    double ours = 0, theirs = 0;
    for (size_t i = 0; i < count; i++) {
        ours += parts[i].y;
        theirs += isnan(parts[i].hardware) ? 0 : parts[i].hardware;
    }
    for (size_t i = 0; i < count; i++) {
        mark share = parts[i];
        share.y *= 100 / ours;
        share.hardware *= 100 / theirs;
        canvas_plot(on, share);
    }
}

const char *verdict_text(verdict found)
{
    static const char *const texts[] = {[DOES_NOT_HOLD] = "does not hold",
                                        [HOLDS] = "holds",
                                        [SMALLER_GAIN] = "smaller gain",
                                        [NEEDS_SCALE] = "needs paper scale"};
    return texts[found];
}

void canvas_claim(canvas *on, claim made)
{
    if (made.found != HOLDS && made.needs_scale && on->scale->keys < PAPER_KEYS)
        made.found = NEEDS_SCALE;
    /* A spread passes over missing points, which must not count in PIM-tree's favour. */
    for (size_t i = 0; i < on->used_count; i++)
        if (on->used[i]->out_of_memory && on->used[i]->s.kind == pimtree_default_kind())
            made.found = DOES_NOT_HOLD;
    if (on->claim_count == CANVAS_MAX_CLAIMS)
        fail(on, PIM_ERROR_STATE, "has too many claims, at ", made.text);
    else
        on->claims[on->claim_count++] = made;
}

/* ---- The whole figure ---- */

static short_text range_text(spread of)
{
    if (of.least == of.most)
        return compact_number(of.least);
    return short_text_of("%s to %s", compact_number(of.least).text, compact_number(of.most).text);
}

/* Empty if the figure has no run of this index. */
static short_text scale_of_index(const canvas *on, unsigned index)
{
    spread modules = NO_SPREAD, keys = NO_SPREAD, batch_sizes = NO_SPREAD;
    for (size_t i = 0; i < on->used_count; i++) {
        const point *p = on->used[i];
        if (p->s.kind != baseline_at(index))
            continue;
        modules = spread_with(modules, (double)p->s.modules);
        batch_sizes = spread_with(batch_sizes, (double)p->s.batch);
        if (!p->s.text.count)
            keys = spread_with(keys, (double)p->s.keys);
        else if (isnan(keys.least))
            keys = spread_with(keys, p->serial.of[FIELD_KEYS]);
    }
    if (isnan(modules.least))
        return (short_text){""};
    short_text machine = modules.least == modules.most
                             ? short_text_of("%.0f modules, ", modules.least)
                             : short_text_of("%.0f to %.0f modules, ", modules.least, modules.most);
    bool is_limited = is_skip_list(baseline_at(index)->name) && on->scale->keys == PAPER_KEYS;
    return short_text_of("%s%s keys%s, batches of %s",
                         baseline_at(index)->program ? machine.text : "", range_text(keys).text,
                         is_limited ? " (as many as fit)" : "", range_text(batch_sizes).text);
}

static size_t first_with_scale(const canvas *on, const short_text *scale)
{
    unsigned index = 0;
    while (strcmp(scale_of_index(on, index).text, scale->text) != 0)
        index++;
    return index;
}

static void add_to_subtitle(canvas *on, const char *before, const char *text, const char *after)
{
    size_t used = strlen(on->scales.text);
    snprintf(on->scales.text + used, sizeof on->scales.text - used, "%s%s%s", before, text, after);
}

/* "PIM-tree, Range partitioning: 2048 modules, 50M keys, batches of 1M. Jump-Push: ..." */
static void describe_scales(canvas *on)
{
    for (unsigned first = 0; baseline_at(first); first++) {
        short_text scale = scale_of_index(on, first);
        if (!scale.text[0] || first_with_scale(on, &scale) != first)
            continue;
        const char *gap = on->scales.text[0] ? " " : "";
        for (unsigned index = first; baseline_at(index); index++)
            if (strcmp(scale_of_index(on, index).text, scale.text) == 0)
                add_to_subtitle(on, index == first ? gap : ", ",
                                index_series(baseline_at(index)->name).label, "");
        add_to_subtitle(on, ": ", scale.text, ".");
    }
}

pim_error canvas_draw(canvas *on, pim_message *why)
{
    on->drawn = (chart){.name = on->of->name,
                        .title = on->of->title,
                        .subtitle = on->scales.text,
                        .hardware_label = "Hollow or pale: Kang et al., on 2048 real modules",
                        .columns = on->of->columns};
    on->of->draw(on);
    describe_scales(on);
    return on->error == PIM_OK ? PIM_OK : FAIL(why, on->error, "%s", on->why.text);
}

void canvas_free(canvas *on)
{
    free(on->drawn.marks);
    free(on->used);
}
