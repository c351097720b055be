/* Writes a chart as a gnuplot script: a title, one legend, and the panels in a grid. */
#include "experiments/figures/axis.h"
#include "experiments/system/escape.h"

#include <math.h>
#include <string.h>

#define PANEL_PX 330
#define HEADER_PX 100
#define CLUSTER_WIDTH 0.8
#define LEGEND_ROW_PX 20
#define LEGEND_LEFT_PX 26
#define INK "#333333"

typedef struct drawing {
    const chart *c;
    size_t p;
    axis y;
    mark_list series, categories;
    FILE *out;
} drawing;

/* ---- Where a mark goes ---- */

typedef struct box {
    double left, right, bottom, top;
} box;

static box bar_of(const drawing *d, const mark *m, bool of_hardware)
{
    double width = CLUSTER_WIDTH / (double)d->series.count;
    double left = (double)chart_category_position(&d->categories, m) - CLUSTER_WIDTH / 2 +
                  width * (double)chart_series_position(&d->series, m);
    return (box){left + 0.05 * width, left + 0.95 * width, d->y.is_log ? d->y.low : 0,
                 of_hardware ? m->hardware : m->y};
}

/* The hardware's bar stands to the right of ours, and is narrower. */
static box share_of(const drawing *d, const mark *m, bool of_hardware)
{
    double below = 0;
    for (const mark *part = d->c->marks; part < m; part++)
        if (part->panel == d->p && strcmp(part->category.text, m->category.text) == 0)
            below += fmax(of_hardware ? part->hardware : part->y, 0);
    double centre = (double)chart_category_position(&d->categories, m);
    return (box){centre + (of_hardware ? 0.14 : -0.38), centre + (of_hardware ? 0.38 : 0.1), below,
                 below + (of_hardware ? m->hardware : m->y)};
}

static box place_of(const drawing *d, const mark *m, bool of_hardware)
{
    if (d->c->panels[d->p].kind == PANEL_BARS)
        return bar_of(d, m, of_hardware);
    if (d->c->panels[d->p].kind == PANEL_SHARES)
        return share_of(d, m, of_hardware);
    return (box){m->x, m->x, 0, of_hardware ? m->hardware : m->y};
}

/* ---- Panels ---- */

/* Writes one series' values as x, y, left, right and bottom. Returns whether there are any. */
static bool write_data(const drawing *d, size_t s, bool of_hardware)
{
    bool any = false;
    for (const mark *m = d->c->marks; m < d->c->marks + d->c->mark_count; m++) {
        if (m->panel != d->p || chart_series_position(&d->series, m) != s)
            continue;
        box at = place_of(d, m, of_hardware);
        if (!isfinite(at.top) || (d->y.is_log && at.top <= 0))
            continue;
        if (!any)
            fprintf(d->out, "$%s%zu << END\n", of_hardware ? "hardware" : "ours", s);
        any = true;
        fprintf(d->out, "%.9g %.5g", (at.left + at.right) / 2, at.top);
        if (at.left != at.right)
            fprintf(d->out, " %.4g %.4g %.5g", at.left, at.right, at.bottom);
        fputc('\n', d->out);
    }
    fputs(any ? "END\n" : "", d->out);
    return any;
}

static void write_style(const drawing *d, size_t s, bool of_hardware)
{
    const series *of = &d->series.first[s]->of;
    panel_kind kind = d->c->panels[d->p].kind;
    fprintf(d->out, ", \\\n    $%s%zu ", of_hardware ? "hardware" : "ours", s);
    if (kind == PANEL_BARS && of_hardware) {
        fputs("with points pt 12 ps 1 lw 1.4 lc 'black'", d->out);
        return;
    }
    if (kind == PANEL_BARS || kind == PANEL_SHARES)
        fprintf(d->out, "using 1:2:3:4:5:2 with boxxyerror fs solid %s",
                of_hardware ? "0.35 noborder" : "1 noborder");
    else if (of_hardware)
        fprintf(d->out, "with linespoints dt (4,4) lw 1.1 pt %d ps 0.8", of->point_type - 1);
    else if (kind == PANEL_DOTS)
        fputs("with points pt 7 ps 0.3", d->out);
    else
        fprintf(d->out, "with linespoints lw 2.2 pt %d ps 0.65", of->point_type);
    fprintf(d->out, " lc '%s'", of->colour);
    if (of_hardware || !d->c->panels[d->p].legend)
        return;
    fputs(" title ", d->out);
    escape_gnuplot(d->out, of->label);
}

/* At the same place, so that their crosses can stand one above another. */
static int failures_before(const drawing *d, const mark *m)
{
    int count = 0;
    for (const mark *other = d->c->marks; other < m; other++)
        count += other->panel == d->p && other->out_of_memory &&
                 place_of(d, other, false).left == place_of(d, m, false).left;
    return count % 16;
}

static void write_annotations(const drawing *d)
{
    const panel *in = &d->c->panels[d->p];
    if (in->legend)
        fprintf(d->out, "set key %s noautotitle invert Left reverse samplen 1.5 font ',11'\n",
                in->legend);
    if (in->rule_label) {
        fprintf(d->out,
                "set arrow from %.9g, graph 0 to %.9g, graph 1 nohead dt (2,3) lc '" INK "'\n"
                "set label ",
                in->rule_x, in->rule_x);
        escape_gnuplot(d->out, in->rule_label);
        fprintf(d->out, " at %.9g, graph 0.5 right offset -0.6,0 font ',11'\n", in->rule_x);
    }
    for (const mark *m = d->c->marks; m < d->c->marks + d->c->mark_count; m++) {
        if (m->panel != d->p || !m->out_of_memory)
            continue;
        box at = place_of(d, m, false);
        fprintf(d->out, "set label '' at %.9g, graph %.2f point pt 2 ps 1.1 lw 2.5 lc '%s' front\n",
                (at.left + at.right) / 2, 0.04 + 0.06 * failures_before(d, m), m->of.colour);
    }
}

static void set_text(FILE *out, const char *what, const char *text, const char *options)
{
    fprintf(out, "set %s ", what);
    escape_gnuplot(out, text ? text : "");
    fprintf(out, " %s\n", options);
}

/* ---- The layout ---- */

typedef struct legend {
    series entries[CHART_MAX_NAMES + 2];
    double x_px[CHART_MAX_NAMES + 2], y_px[CHART_MAX_NAMES + 2];
    size_t count;
    double next_x_px, next_y_px;
} legend;

static void add_to_legend(legend *l, series of)
{
    double width_px = CHART_CHARACTER_PX * (double)strlen(of.label) + 36;
    if (l->count > 0 && l->next_x_px + width_px > CHART_WIDTH_PX + LEGEND_LEFT_PX) {
        l->next_x_px = LEGEND_LEFT_PX;
        l->next_y_px += LEGEND_ROW_PX;
    }
    l->entries[l->count] = of;
    l->x_px[l->count] = l->next_x_px;
    l->y_px[l->count++] = l->next_y_px;
    l->next_x_px += width_px;
}

static legend legend_of(const chart *c)
{
    legend l = {.next_x_px = LEGEND_LEFT_PX, .next_y_px = HEADER_PX - 16};
    mark_list all = chart_series(c, CHART_SHARED_LEGEND);
    for (size_t s = 0; s < all.count; s++)
        if (all.first[s]->of.label[0])
            add_to_legend(&l, all.first[s]->of);
    bool has_hardware = false, has_failure = false;
    for (size_t i = 0; i < c->mark_count; i++) {
        has_hardware |= isfinite(c->marks[i].hardware);
        has_failure |= c->marks[i].out_of_memory;
    }
    if (has_failure)
        add_to_legend(&l, (series){NULL, "module memory full", INK, 2});
    if (has_hardware)
        add_to_legend(&l, (series){NULL, c->hardware_label, "black", 12});
    return l;
}

static double panels_px(const chart *c)
{
    return (PANEL_PX + c->slant_px) * ceil((double)c->panel_count / c->columns);
}

static double height_px(const chart *c)
{
    return legend_of(c).next_y_px + 16 + panels_px(c);
}

static void write_frame(const chart *c, size_t p, FILE *out)
{
    size_t row = p / (size_t)c->columns, column = p % (size_t)c->columns;
    double width = (double)CHART_WIDTH_PX / c->columns, left = width * (double)column;
    double top = panels_px(c) - (PANEL_PX + c->slant_px) * (double)row;
    fprintf(out, "\nset margins at screen %.4f, at screen %.4f, at screen %.4f, at screen %.4f\n",
            (left + 72 + c->gutter_px) / CHART_WIDTH_PX, (left + width - 18) / CHART_WIDTH_PX,
            (top - PANEL_PX + 62) / height_px(c), (top - 36) / height_px(c));
    set_text(out, "title", c->panels[p].title, "font ',14' offset 0,-0.6");
    set_text(out, "xlabel", c->panels[p].x_label, "offset 0,0.3");
    set_text(out, "ylabel", c->panels[p].y_label, "offset 0.6,0");
}

static void write_panel(const chart *c, size_t p, FILE *out)
{
    write_frame(c, p, out);
    axis_write_x(c, p, out);
    drawing d = {c, p, axis_write_y(c, p, out), chart_series(c, p), chart_categories(c, p), out};
    write_annotations(&d);
    bool has_data[2][CHART_MAX_NAMES];
    for (int of_hardware = 0; of_hardware < 2; of_hardware++)
        for (size_t s = 0; s < d.series.count; s++)
            has_data[of_hardware][s] = write_data(&d, s, of_hardware);
    fputs("plot NaN", out);
    for (int of_hardware = 0; of_hardware < 2; of_hardware++)
        for (size_t s = d.series.count; s-- > 0;) /* the first series ends on top */
            if (has_data[of_hardware][s])
                write_style(&d, s, of_hardware);
    fputs("\nunset label\nunset arrow\nunset key\n", out);
}

/* ---- The header ---- */

static void write_label(const chart *c, const char *text, double x_px, double y_px,
                        const char *options, FILE *out)
{
    set_text(out, "label", text,
             short_text_of("at screen %.4f, %.4f %s", x_px / CHART_WIDTH_PX,
                           1 - y_px / height_px(c), options)
                 .text);
}

static void write_header(const chart *c, FILE *out)
{
    write_label(c, c->title, 20, 24, "font ',18'", out);
    write_label(c, c->subtitle, 20, 47, "font ',11' tc '#555555'", out);
    legend l = legend_of(c);
    for (size_t i = 0; i < l.count; i++) {
        short_text point = short_text_of("point pt %d ps 1.1 lw 1.5 lc '%s' offset 0.9,-0.2",
                                         l.entries[i].point_type, l.entries[i].colour);
        write_label(c, l.entries[i].label, l.x_px[i], l.y_px[i], point.text, out);
    }
}

void chart_write_gnuplot(const chart *c, FILE *out)
{
    fprintf(out,
            "# Written by pimtree. `gnuplot %s.gp` draws %s.svg again.\n"
            "set encoding utf8\n"
            "set terminal svg size %d,%.0f dynamic noenhanced font 'Arial,12' background 'white'\n"
            "if (!exists('piped')) set output '%s.svg'\n"
            "unset key\n"
            "set border 3 lc '" INK "'\n"
            "set tics nomirror out scale 0.5,0\n"
            "set grid ytics lt 1 lc '#e4e4e4'\n"
            "set multiplot\n",
            c->name, c->name, CHART_WIDTH_PX, height_px(c), c->name);
    write_header(c, out);
    for (size_t p = 0; p < c->panel_count; p++)
        write_panel(c, p, out);
    fputs("unset multiplot\n", out);
}
