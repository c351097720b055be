#include "experiments/figures/axis.h"

#include "experiments/system/escape.h"

#include <math.h>
#include <string.h>

#define MOST_STEPS 7
#define MOST_LOG_STEPS 10

short_text compact_number(double value)
{
    static const char *const suffixes[] = {"", "K", "M", "G", "T"};
    size_t power = 0;
    for (; power < 4 && fabs(value) >= 1000; power++)
        value /= 1000;
    return short_text_of("%.4g%s", value, suffixes[power]);
}

/* Round number n of the series ... 0.5, 1, 2, 5, 10 ..., in which 1 is number 0. */
static double round_number(int n)
{
    int decade = (int)floor(n / 3.0);
    return (const double[]){1, 2, 5}[n - 3 * decade] * pow(10, decade);
}

/* The first round number that is at least `value`. */
static int round_position(double value)
{
    int n = 3 * (int)floor(log10(value));
    while (round_number(n) < value)
        n++;
    return n;
}

static void include(axis *a, double value)
{
    if (isfinite(value) && (value > 0 || !a->is_log)) {
        a->low = fmin(a->low, value);
        a->high = fmax(a->high, value);
    }
}

static axis extent(const chart *c, size_t p, bool vertical)
{
    axis a = {INFINITY, -INFINITY, vertical ? c->panels[p].log_y : c->panels[p].log_x};
    for (const mark *m = c->marks; m < c->marks + c->mark_count; m++) {
        if (m->panel != p)
            continue;
        include(&a, vertical ? m->y : m->x);
        include(&a, vertical ? m->hardware : NAN);
    }
    if (!vertical && c->panels[p].rule_label)
        include(&a, c->panels[p].rule_x);
    return a.low <= a.high ? a : (axis){1, 1, a.is_log};
}

/* gnuplot takes a label as a format, so a percent sign is doubled. */
static void write_tick(FILE *out, bool is_first, short_text label, double position)
{
    char format[2 * sizeof label.text] = "", *end = format;
    for (const char *letter = label.text; *letter; letter++) {
        if (*letter == '%')
            *end++ = '%';
        *end++ = *letter;
    }
    fputs(is_first ? "" : ", ", out);
    escape_gnuplot(out, format);
    fprintf(out, " %.9g", position);
}

static void write_ticks(axis a, char letter, FILE *out)
{
    fprintf(out, "%sset logscale %c\nset %crange [%.9g:%.9g]\nset %ctics (", a.is_log ? "" : "un",
            letter, letter, a.low, a.high, letter);
    if (a.is_log) {
        int first = round_position(a.low), last = round_position(a.high * 1.001) - 1;
        int most = letter == 'x' ? MOST_STEPS : MOST_LOG_STEPS;
        int stride = last - first > most ? 3 * (1 + (last - first) / 3 / (most + 1)) : 1,
            written = 0;
        for (int n = first; n <= last; n++)
            if (n % stride == 0)
                write_tick(out, !written++, compact_number(round_number(n)), round_number(n));
    } else {
        double step = round_number(round_position((a.high - a.low) / MOST_STEPS));
        double first = ceil(a.low / step);
        for (int n = 0; n <= MOST_STEPS && (first + n) * step <= a.high + step / 100; n++)
            write_tick(out, n == 0, compact_number((first + n) * step + 0.0), (first + n) * step);
    }
    fputs(")\n", out);
}

static void write_categories(const chart *c, size_t p, FILE *out)
{
    mark_list categories = chart_categories(c, p);
    fprintf(out, "unset logscale x\nset xrange [-0.5:%.1f]\nset xtics (",
            fmax((double)categories.count, 1) - 0.5);
    for (size_t i = 0; i < categories.count; i++)
        write_tick(out, i == 0, categories.first[i]->category, (double)i);
    fputs(c->slant_px > 0 ? ") rotate by 40 right\n" : ")\n", out);
}

/* 2048 stays so, but 2000000 is 2M and 33554432 is 32Mi. */
static short_text exact_number(double value)
{
    if (value >= 1000 && fmod(value, 100) == 0 &&
        fmod(value, pow(10, floor(log10(value)) - 3)) == 0)
        return compact_number(value);
    if (value >= 0x1p16 && fmod(value, 0x1p10) == 0)
        return fmod(value, 0x1p20) == 0 ? short_text_of("%.0fMi", value / 0x1p20)
                                        : short_text_of("%.0fKi", value / 0x1p10);
    return short_text_of("%.9g", value);
}

/* Whether a tick at each mark of the panel's first series would run into the next. */
static bool marks_crowd(const chart *c, size_t p, const mark_list *all, axis a)
{
    double width_px = (double)CHART_WIDTH_PX / c->columns - 90 - c->gutter_px, end_px = -INFINITY;
    for (const mark *m = c->marks; m < c->marks + c->mark_count; m++) {
        if (m->panel != p || chart_series_position(all, m) != 0)
            continue;
        double share =
            a.is_log ? log(m->x / a.low) / log(a.high / a.low) : (m->x - a.low) / (a.high - a.low);
        double half_px = CHART_CHARACTER_PX * ((double)strlen(exact_number(m->x).text) + 1) / 2;
        if (share * width_px - half_px < end_px)
            return true;
        end_px = share * width_px + half_px;
    }
    return false;
}

/* The few machine sizes of a panel, say, are better ticks than round numbers. */
static void tick_at_marks(const chart *c, size_t p, axis a, FILE *out)
{
    mark_list all = chart_series(c, p);
    if (marks_crowd(c, p, &all, a))
        return;
    fputs("set xtics (", out);
    for (const mark *m = c->marks; m < c->marks + c->mark_count; m++)
        if (m->panel == p && chart_series_position(&all, m) == 0)
            write_tick(out, m == all.first[0], exact_number(m->x), m->x);
    fputs(")\n", out);
}

void axis_write_x(const chart *c, size_t p, FILE *out)
{
    if (c->panels[p].kind == PANEL_BARS || c->panels[p].kind == PANEL_SHARES) {
        write_categories(c, p, out);
        return;
    }
    axis a = extent(c, p, false);
    if (a.is_log) {
        double margin = fmax(pow(a.high / a.low, 0.04), a.high < 3 * a.low ? 1.6 : 1);
        a = (axis){a.low / margin, a.high * margin, true};
    } else {
        double margin = a.high > a.low ? (a.high - a.low) * 0.04 : 1;
        a = (axis){a.low - margin, a.high + margin, false};
    }
    write_ticks(a, 'x', out);
    if (c->panels[p].ticks_at_marks)
        tick_at_marks(c, p, a, out);
}

/* A linear axis starts at 0, and a logarithmic one leaves room for the shortest bar. */
axis axis_write_y(const chart *c, size_t p, FILE *out)
{
    axis a = extent(c, p, true);
    if (c->panels[p].kind == PANEL_SHARES)
        a = (axis){0, 100, false};
    else if (a.is_log)
        a = (axis){round_number(round_position(a.low * 0.9) - 1),
                   round_number(round_position(a.high * 1.1)), true};
    else
        a = (axis){fmin(a.low * 1.1, 0), a.high > 0 ? a.high * 1.1 : 1, false};
    write_ticks(a, 'y', out);
    return a;
}
