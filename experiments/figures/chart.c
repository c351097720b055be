#include "experiments/figures/chart.h"

#include "experiments/system/escape.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

short_text short_text_of(const char *format, ...)
{
    short_text made;
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): a false alarm of clang-tidy 14 */
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

short_text readable_number(double value)
{
    if (!isfinite(value))
        return short_text_of("-");
    return short_text_of(value >= 1000                ? "%.0f"
                         : value >= 0.1 || value == 0 ? "%.2f"
                                                      : "%.3g",
                         value);
}

size_t chart_series_position(const mark_list *list, const mark *m)
{
    size_t at = 0;
    while (at < list->count && strcmp(list->first[at]->of.label, m->of.label) != 0)
        at++;
    return at;
}

size_t chart_category_position(const mark_list *list, const mark *m)
{
    size_t at = 0;
    while (at < list->count && strcmp(list->first[at]->category.text, m->category.text) != 0)
        at++;
    return at;
}

static mark_list distinct(const chart *c, size_t p,
                          size_t (*position)(const mark_list *, const mark *))
{
    mark_list list = {0};
    for (size_t i = 0; i < c->mark_count && list.count < CHART_MAX_NAMES; i++) {
        const mark *m = &c->marks[i];
        bool is_included = p == CHART_SHARED_LEGEND ? !c->panels[m->panel].legend : m->panel == p;
        if (is_included && position(&list, m) == list.count)
            list.first[list.count++] = m;
    }
    return list;
}

mark_list chart_series(const chart *c, size_t p)
{
    return distinct(c, p, chart_series_position);
}

mark_list chart_categories(const chart *c, size_t p)
{
    return distinct(c, p, chart_category_position);
}

/* ---- CSV ---- */

static void put_text(FILE *out, const char *text)
{
    escape_csv(out, text ? text : "");
    fputc(',', out);
}

static void put_number(FILE *out, double value)
{
    if (isfinite(value))
        fprintf(out, "%.9g", value);
    fputc(',', out);
}

static void put_category(FILE *out, short_text category)
{
    for (char *line_break; (line_break = strchr(category.text, '\n'));)
        *line_break = ' ';
    put_text(out, category.text);
}

void chart_write_csv(const chart *c, FILE *out)
{
    fputs("panel,series,x_axis,x,y_axis,y,hardware,status,settings\n", out);
    for (size_t i = 0; i < c->mark_count; i++) {
        const mark *m = &c->marks[i];
        const panel *in = &c->panels[m->panel];
        put_text(out, in->title);
        put_text(out, m->of.name);
        put_text(out, in->x_label);
        if (m->category.text[0])
            put_category(out, m->category);
        else
            put_number(out, m->x);
        put_text(out, in->y_label);
        put_number(out, m->y);
        put_number(out, m->hardware);
        put_text(out, m->out_of_memory ? "module memory full" : isfinite(m->y) ? "ok" : "absent");
        escape_csv(out, m->settings ? m->settings : "");
        fputc('\n', out);
    }
}

/* ---- Tables ---- */

enum { LEAST_COLUMN_WIDTH = 14, FIRST_COLUMN_WIDTH = 28 };

static void write_cell(const mark *column, const char *text, FILE *out)
{
    int width = (int)strlen(column->of.name) + 2;
    fprintf(out, " %*s", (width > LEAST_COLUMN_WIDTH ? width : LEAST_COLUMN_WIDTH) - 1, text);
}

static double value_at(const chart *c, const mark *row, const mark *column)
{
    for (const mark *m = c->marks; m < c->marks + c->mark_count; m++)
        if (m->panel == row->panel && m->x == row->x && isfinite(m->y) &&
            strcmp(m->of.name, column->of.name) == 0)
            return m->y;
    return NAN;
}

static void write_table(const chart *c, size_t p, FILE *out)
{
    const panel *in = &c->panels[p];
    mark_list columns = chart_series(c, p);
    int width = (int)strlen(in->x_label);
    width = width > FIRST_COLUMN_WIDTH ? width : FIRST_COLUMN_WIDTH;
    fprintf(out, "%s%s%s\n%*s", in->title, *in->y_label ? ": " : "", in->y_label, width,
            in->x_label);
    for (size_t i = 0; i < columns.count; i++)
        write_cell(columns.first[i], columns.first[i]->of.name, out);
    for (const mark *row = c->marks; row < c->marks + c->mark_count; row++) {
        if (row->panel != p || chart_series_position(&columns, row) != 0)
            continue;
        fprintf(out, "\n%*s", width,
                in->kind == PANEL_BARS ? row->category.text : short_text_of("%.12g", row->x).text);
        for (size_t i = 0; i < columns.count; i++)
            write_cell(columns.first[i], readable_number(value_at(c, row, columns.first[i])).text,
                       out);
    }
    fputs("\n\n", out);
}

void chart_write_tables(const chart *c, bool with_bars, FILE *out)
{
    for (size_t p = 0; p < c->panel_count; p++)
        if (c->panels[p].kind == PANEL_LINES || (with_bars && c->panels[p].kind == PANEL_BARS))
            write_table(c, p, out);
}
