#include "experiments/command/report.h"

#include "experiments/command/options.h"
#include "experiments/measure/machine.h"
#include "experiments/system/escape.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* ---- JSON and CSV: one walk over the same tree ----
 *
 * CSV takes two walks, one for its header and one for its row, and names nested fields a.b. */

typedef enum syntax { JSON, CSV_HEADER, CSV_ROW } syntax;

typedef struct walk {
    FILE *out;
    syntax writes;
    const char *groups[2];
    int depth;
    bool is_first;
} walk;

/* Writes what precedes a value, and returns whether the value should follow. */
static bool begin_field(walk *w, const char *name)
{
    fputs(w->is_first ? "" : ",", w->out);
    w->is_first = false;
    if (w->writes == CSV_ROW)
        return true;
    if (w->writes == JSON)
        fprintf(w->out, "\n%*s\"", 2 * w->depth + 2, "");
    for (int i = 0; i < w->depth && w->writes == CSV_HEADER; i++)
        fprintf(w->out, "%s.", w->groups[i]);
    for (; *name; name++)
        fputc(*name == '-' ? '_' : *name, w->out);
    if (w->writes == JSON)
        fputs("\": ", w->out);
    return w->writes == JSON;
}

static void begin_group(walk *w, const char *name)
{
    if (w->writes == JSON) {
        begin_field(w, name);
        fputc('{', w->out);
        w->is_first = true;
    }
    w->groups[w->depth++] = name;
}

static void end_group(walk *w)
{
    if (w->writes == JSON)
        fprintf(w->out, "\n%*s}", 2 * w->depth, "");
    w->depth--;
    w->is_first = false;
}

/* An absent number has no JSON field, and an empty CSV field. */
static void put_number(walk *w, const char *name, double value)
{
    if ((isfinite(value) || w->writes != JSON) && begin_field(w, name) && isfinite(value))
        fputs(real_as_text(value).text, w->out);
}

static void put_text(walk *w, const char *text)
{
    if (w->writes == JSON && !text)
        fputs("null", w->out);
    else if (text)
        (w->writes == JSON ? escape_json : escape_csv)(w->out, text);
}

/* In CSV a list is one field, with a semicolon after each item but the last. */
static void put_list(walk *w, const text_list *list)
{
    if (w->writes != JSON) {
        escape_csv_list(w->out, list->items, list->count);
        return;
    }
    fputc('[', w->out);
    for (size_t i = 0; i < list->count; i++) {
        fputs(i ? ", " : "", w->out);
        escape_json(w->out, list->items[i]);
    }
    fputc(']', w->out);
}

static void put_option(walk *w, const option *o, const void *value)
{
    if (o->type == OPTION_FLAG)
        fputs(*(const bool *)value ? "true" : "false", w->out);
    else if (o->type == OPTION_COUNT && *(const uint64_t *)value < o->least)
        put_text(w, NULL);
    else if (o->type == OPTION_COUNT)
        fprintf(w->out, "%" PRIu64, *(const uint64_t *)value);
    else if (o->type == OPTION_REAL)
        fputs(real_as_text(*(const double *)value).text, w->out);
    else if (o->type == OPTION_CHOICE)
        put_text(w, o->choices(*(const unsigned *)value));
    else if (o->type == OPTION_TEXT || o->type == OPTION_INDEX)
        put_text(w, *(const char *const *)value);
    else
        put_list(w, value);
}

static void walk_config(walk *w, const report *r)
{
    begin_group(w, "config");
    if (begin_field(w, "version"))
        put_text(w, PIM_VERSION);
    if (begin_field(w, "compiler"))
        put_text(w, machine_compiler(r->s));
    const option *o;
    for (size_t i = 0; (o = option_at(i)); i++)
        if ((o->commands & COMMAND_RUN) && o->offset != offsetof(settings, help) &&
            begin_field(w, o->name))
            put_option(w, o, option_field(o, r->s));
    begin_group(w, "profile");
    pim_constant constant;
    for (size_t i = 0; PIM_ProfileEntry(r->machine, i, &constant); i++)
        put_number(w, constant.key, constant.value);
    end_group(w);
    end_group(w);
}

static void put_functions(walk *w, const report *r)
{
    begin_field(w, "functions");
    fputc('[', w->out);
    for (size_t i = 0; i < r->function_count; i++) {
        const pim_function_cost *f = &r->functions[i];
        fputs(i ? ",\n    {\"name\": " : "\n    {\"name\": ", w->out);
        escape_json(w->out, f->name);
        fprintf(w->out,
                ", \"instructions\": %" PRIu64 ", \"dma_transfers\": %" PRIu64
                ", \"dma_bytes\": %" PRIu64 ", \"dma_cycles\": %" PRIu64 "}",
                f->instructions, f->dma_transfers, f->dma_bytes, f->dma_cycles);
    }
    fputs("\n  ]", w->out);
}

static void walk_report(const report *r, syntax writes, FILE *out)
{
    walk w = {.out = out, .writes = writes, .is_first = true};
    fputs(writes == JSON ? "{" : "", out);
    for (size_t f = 0; f < FIRST_HOST_FIELD; f++)
        put_number(&w, result_fields[f].name, r->measured.of[f]);
    if (writes == JSON && r->s->profile_functions)
        put_functions(&w, r);
    walk_config(&w, r);
    begin_group(&w, "host");
    for (size_t f = FIRST_HOST_FIELD; f < FIELD_COUNT; f++)
        put_number(&w, result_fields[f].name, r->measured.of[f]);
    end_group(&w);
    fputs(writes == JSON ? "\n}\n" : "\n", out);
}

void report_print_csv_header(const report *r, FILE *out)
{
    walk_report(r, CSV_HEADER, out);
}

void report_print_csv_row(const report *r, FILE *out)
{
    walk_report(r, CSV_ROW, out);
}

/* ---- The table ---- */

void report_print_functions(const report *r, FILE *out)
{
    double total = 0;
    for (size_t i = 0; i < r->function_count; i++)
        total += (double)r->functions[i].instructions;
    fprintf(out, "\n%-32s %14s %6s %13s %14s %14s\n", "function", "instructions", "share",
            "dma_transfers", "dma_bytes", "dma_cycles");
    for (const pim_function_cost *f = r->functions; f < r->functions + r->function_count; f++)
        fprintf(out, "%-32s %14" PRIu64 " %5.1f%% %13" PRIu64 " %14" PRIu64 " %14" PRIu64 "\n",
                f->name, f->instructions, 100 * (double)f->instructions / fmax(total, 1),
                f->dma_transfers, f->dma_bytes, f->dma_cycles);
}

static void print_table(const report *r, FILE *out)
{
    fputs("pimtree run", out);
    options_print_words(COMMAND_RUN, r->s, out);
    fputs("\n\n", out);
    for (size_t f = 0; f < FIELD_COUNT; f++) {
        double value = r->measured.of[f];
        if (isnan(value))
            continue;
        const char *group = f >= FIRST_HOST_FIELD ? "host." : "";
        fprintf(out, "%s%s%-*s ", f == FIRST_HOST_FIELD ? "\n" : "", group, 22 - (int)strlen(group),
                result_fields[f].name);
        fprintf(out, value >= 1000 ? "%13.0f" : "%13.4g", value);
        fprintf(out, " %-6s  %s\n", result_fields[f].unit, result_fields[f].meaning);
    }
    if (r->s->profile_functions)
        report_print_functions(r, out);
}

void report_print(const report *r, FILE *out)
{
    if (r->s->format == FORMAT_TABLE) {
        print_table(r, out);
    } else if (r->s->format == FORMAT_JSON) {
        walk_report(r, JSON, out);
    } else {
        report_print_csv_header(r, out);
        report_print_csv_row(r, out);
    }
}
