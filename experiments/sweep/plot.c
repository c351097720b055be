#include "experiments/sweep/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/figures/canvas.h"
#include "experiments/system/warning.h"

enum { LABEL_BYTES = 60, CATEGORY_BYTES = 28, SUBTITLE_BYTES = 170 };

#define GUTTER_PX 24
#define LOG_X_SPAN 16.0
#define LOG_Y_SPAN 100.0

_Static_assert(FIELD_COUNT <= CHART_MAX_PANELS, "any fields may be drawn");

results plot_results(const grid_point *at)
{
    return at->s.pipeline ? results_pipelined(at->run->serial) : at->run->serial;
}

/* A long text, such as a path, keeps its end. It gains its number, so that it differs from others.
 */
static short_text shortened(const char *text, size_t most_bytes, size_t position)
{
    if (strlen(text) <= most_bytes)
        return short_text_of("%s", text);
    text += strlen(text) - most_bytes + strlen("1: ...");
    while (((unsigned char)*text & 0xc0) == 0x80)
        text++;
    return short_text_of("%zu: ...%s", position + 1, text);
}

/* ---- Series ---- */

/* Okabe and Ito's colours, which colour-blind readers can tell apart. With two dimensions for the
 * series, the first of them has the colours, and the rest the shapes. */
static series series_of(plot *p, const grid *g, size_t position)
{
    static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                          "#e69f00", "#56b4e9", "#000000", "#8c8c8c"};
    static const int shapes[] = {7, 5, 9, 11, 13, 15, 1, 3, 6};
    size_t first_point = position * g->dimensions[0].count;
    const char *label = p->series_labels[position].text;
    p->series_labels[position] =
        shortened(grid_label(g, first_point, 1).text, LABEL_BYTES, position);
    size_t hues = g->dimension_count > 2 ? g->dimensions[1].count : 0;
    if (hues > 1 && hues <= COUNT_OF(colours))
        return (series){label, label, colours[position % hues],
                        shapes[position / hues % COUNT_OF(shapes)]};
    return (series){label, label, colours[position % COUNT_OF(colours)],
                    shapes[position % COUNT_OF(shapes)]};
}

/* ---- Axes ---- */

/* Numbers that are too close for their size, as seeds may be, stand side by side as names do. */
static bool is_continuous(const dimension *x, spread *span)
{
    *span = NO_SPREAD;
    for (size_t i = 0; i < x->count; i++)
        *span = spread_with(*span, x->values[i].number);
    return x->count > CHART_MAX_NAMES || span->most > span->least * 1.001;
}

/* Whether the values are nearer to even steps on a logarithmic axis than on a linear one. */
static bool suits_log_x(const dimension *x, spread span)
{
    if (!(span.least > 0) || span.most < LOG_X_SPAN * span.least)
        return false;
    double middle = (sqrt(span.least * span.most) + (span.least + span.most) / 2) / 2;
    size_t below = 0;
    for (size_t i = 0; i < x->count; i++)
        below += x->values[i].number < middle;
    return 2 * below > x->count;
}

static bool suits_log_y(const grid *g, field f)
{
    spread span = NO_SPREAD;
    for (size_t i = 0; i < g->point_count; i++)
        span = spread_with(span, plot_results(&g->points[i]).of[f]);
    if (isnan(span.least))
        warn_once("no point has a value for %s, so its panel is empty", field_full_name(f).text);
    return span.least > 0 && span.most >= LOG_Y_SPAN * span.least;
}

static const char *unit_in_words(const char *unit)
{
    static const char *const words[][2] = {
        {"s", "seconds"}, {"B", "bytes"}, {"J", "joules"}, {"x", "ratio"}};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcmp(unit, words[i][0]) == 0)
            return words[i][1];
    return unit;
}

static panel panel_of(plot *p, const grid *g, size_t position)
{
    const dimension *x = &g->dimensions[0];
    field f = g->plotted[position];
    spread span;
    bool has_lines = is_continuous(x, &span), log_y = suits_log_y(g, f);
    bool log_x = has_lines && suits_log_x(x, span);
    const char *unit = unit_in_words(result_fields[f].unit);
    p->panel_titles[position] = field_full_name(f);
    p->y_labels[position] =
        short_text_of("%s%s%s", unit, *unit && log_y ? ", " : "", log_y ? "log scale" : "");
    p->x_label = short_text_of("%s%s%s%s%s", x->name, x->unit ? " (" : "", x->unit ? x->unit : "",
                               x->unit ? ")" : "", log_x ? ", log scale" : "");
    return (panel){has_lines ? PANEL_LINES : PANEL_BARS,
                   p->panel_titles[position].text,
                   p->x_label.text,
                   p->y_labels[position].text,
                   .log_x = log_x,
                   .log_y = log_y,
                   .ticks_at_marks = true};
}

/* ---- Marks ---- */

static int by_x(const void *first, const void *second)
{
    const mark *a = first, *b = second;
    return (a->x > b->x) - (a->x < b->x);
}

static void add_series(plot *p, const grid *g, size_t panel_position, size_t series_position)
{
    chart *c = &p->drawn;
    size_t count = g->dimensions[0].count;
    series of = series_of(p, g, series_position);
    mark *marks = c->marks + c->mark_count;
    bool has_lines = c->panels[panel_position].kind == PANEL_LINES;
    for (size_t i = 0; i < count; i++) {
        const grid_point *at = &g->points[series_position * count + i];
        const dimension_value *x = &g->dimensions[0].values[i];
        marks[i] = (mark){.panel = panel_position,
                          .of = of,
                          .x = has_lines ? x->number : (double)i,
                          .category = shortened(has_lines ? "" : x->text, CATEGORY_BYTES, i),
                          .y = plot_results(at).of[g->plotted[panel_position]],
                          .hardware = NAN,
                          .out_of_memory = at->run->out_of_memory};
    }
    qsort(marks, count, sizeof *marks, by_x);
    c->mark_count += count;
}

/* ---- The whole ---- */

static bool is_varied(const grid *g, const char *name)
{
    for (size_t i = 0; i < g->dimension_count; i++)
        if (strcmp(g->dimensions[i].name, name) == 0)
            return true;
    return false;
}

/* What all the points have in common: the defaults that matter most, and the options given. */
static void write_subtitle(plot *p, const grid *g)
{
    static const char *const always[] = {"index", "op", "keys", "batch", "batches", "modules"};
    FILE *out = fmemopen(p->subtitle.text, SUBTITLE_BYTES, "w");
    const settings *s = &g->points[0].s;
    const option *o;
    for (size_t i = 0; out && (o = option_at(i)); i++) {
        if (!o->name)
            continue;
        bool is_shown = g->user->given[i];
        for (size_t j = 0; j < COUNT_OF(always); j++)
            is_shown |= strcmp(o->name, always[j]) == 0 && !(o->is_idle && o->is_idle(s));
        if (is_shown && (o->commands & COMMAND_RUN) && !is_varied(g, o->name))
            options_print_value(o, o->type == OPTION_TEXTS ? g->user : s, out);
    }
    if (out)
        fclose(out);
    if (strlen(p->subtitle.text) >= SUBTITLE_BYTES - 1)
        memcpy(strrchr(p->subtitle.text, ' '), " ...", sizeof " ...");
}

/* Names that would run into each other get wider panels, and then a slant. */
static void make_room_for_names(chart *c, const dimension *x)
{
    double name_px = 0;
    for (size_t i = 0; i < x->count && c->panels[0].kind == PANEL_BARS; i++)
        name_px =
            fmax(name_px, CHART_CHARACTER_PX * (double)(strlen(c->marks[i].category.text) + 2));
    double needed_px = name_px * (double)x->count + 90 + GUTTER_PX;
    while (c->columns > 1 && needed_px * c->columns > CHART_WIDTH_PX)
        c->columns--;
    c->slant_px = needed_px > CHART_WIDTH_PX ? 0.7 * name_px : 0;
    c->gutter_px = fmax(GUTTER_PX, c->slant_px / 2);
}

pim_error plot_draw(plot *p, const grid *g, pim_message *why)
{
    size_t panels = g->plotted_count;
    chart *c = &p->drawn;
    *p = (plot){0};
    *c = (chart){.name = "sweep",
                 .title = p->title.text,
                 .subtitle = p->subtitle.text + 1,
                 .columns = panels == 1                  ? 1
                            : panels == 2 || panels == 4 ? 2
                                                         : 3,
                 .gutter_px = GUTTER_PX,
                 .panel_count = panels};
    pim_explain(&p->title, "%s against %s",
                panels == 1 ? field_full_name(g->plotted[0]).text : "Results",
                g->dimensions[0].name);
    write_subtitle(p, g);
    if (!(c->marks = calloc(panels * g->point_count, sizeof *c->marks)))
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the picture");
    for (size_t i = 0; i < panels; i++) {
        c->panels[i] = panel_of(p, g, i);
        for (size_t j = 0; j < g->point_count / g->dimensions[0].count; j++)
            add_series(p, g, i, j);
    }
    make_room_for_names(c, &g->dimensions[0]);
    return PIM_OK;
}

void plot_free(plot *p)
{
    free(p->drawn.marks);
}
