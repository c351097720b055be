/* A figure's data: panels, and the marks in them. It is written as CSV and as a gnuplot script. */
#ifndef EXPERIMENTS_FIGURES_CHART_H
#define EXPERIMENTS_FIGURES_CHART_H

#include <stdbool.h>
#include <stdio.h>

#define CHART_WIDTH_PX 1140
#define CHART_CHARACTER_PX 6.6
#define CHART_MAX_PANELS 48
#define CHART_MAX_NAMES 64 /* series in a chart, and categories in a panel */

/* An index, or anything else that has a colour. */
typedef struct series {
    const char *name, *label, *colour;
    int point_type; /* gnuplot's filled one; the hollow one before it marks the hardware */
} series;

typedef enum panel_kind {
    PANEL_LINES,
    PANEL_DOTS,
    PANEL_BARS,  /* for each category, a bar of each series */
    PANEL_SHARES /* for each category, one bar of 100% that the series divide */
} panel_kind;

typedef struct panel {
    panel_kind kind;
    const char *title, *x_label, *y_label;
    bool log_x, log_y;
    double rule_x; /* with a label, a vertical line */
    const char *rule_label;
    const char *legend; /* a corner, such as "top left", for a legend of its own */
    bool ticks_at_marks;
} panel;

typedef struct short_text {
    char text[96];
} short_text;

short_text short_text_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* With the digits that a reader needs, or "-" for NaN. */
short_text readable_number(double value);

typedef struct mark {
    size_t panel;
    series of;
    double x;
    short_text category; /* instead of x, for bars and shares */
    double y, hardware;  /* NaN where there is none */
    bool out_of_memory;
    const char *settings; /* the options of the run that gave y, or its source; may be NULL */
} mark;

typedef struct chart {
    const char *name, *title;
    const char *subtitle, *hardware_label;
    int columns;
    double gutter_px; /* more room to the left of each panel, for long numbers */
    double slant_px;  /* unless 0, the names of categories slant, and get so much more room */
    panel panels[CHART_MAX_PANELS];
    size_t panel_count;
    mark *marks;
    size_t mark_count, mark_capacity;
} chart;

/* The distinct series or categories of a panel, in order, each as the first mark that has it. */
typedef struct mark_list {
    const mark *first[CHART_MAX_NAMES];
    size_t count;
} mark_list;

/* As a panel: all that have no legend of their own. */
#define CHART_SHARED_LEGEND CHART_MAX_PANELS

mark_list chart_series(const chart *c, size_t panel);
mark_list chart_categories(const chart *c, size_t panel);
size_t chart_series_position(const mark_list *list, const mark *m);
size_t chart_category_position(const mark_list *list, const mark *m);

void chart_write_csv(const chart *c, FILE *out);

/* Its panels of lines, and perhaps those of bars, as tables to read. */
void chart_write_tables(const chart *c, bool with_bars, FILE *out);

/* A script that holds its data and writes NAME.svg, or standard output if `piped` is defined. */
void chart_write_gnuplot(const chart *c, FILE *out);

#endif
