#include "experiments/sweep/tables.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/command/report.h"
#include "experiments/figures/html.h"
#include "experiments/measure/machine.h"
#include "experiments/system/escape.h"

#define MEMORY_FULL "module memory full"

/* ---- CSV ---- */

/* The result fields `keys` and `batches` keep their names; the options are config.keys and so on.
 */
static bool has_own_column(const dimension *d)
{
    for (field f = 0; f < FIELD_COUNT; f++)
        if (strcmp(result_fields[f].name, d->name) == 0)
            return false;
    return true;
}

static void write_leading_names(const grid *g, FILE *out)
{
    for (const dimension *d = g->dimensions; d < g->dimensions + g->dimension_count; d++) {
        if (!has_own_column(d))
            continue;
        for (const char *letter = d->name; *letter; letter++)
            fputc(*letter == '-' ? '_' : *letter, out);
        fputc(',', out);
    }
    fputs("status,", out);
}

static void write_leading_values(const grid *g, size_t position, FILE *out)
{
    for (size_t i = 0; i < g->dimension_count; i++) {
        const dimension_value *value = grid_value(g, position, i);
        if (!has_own_column(&g->dimensions[i]))
            continue;
        escape_csv(out, value->number < 0x1p53 ? real_as_text(value->number).text : value->text);
        fputc(',', out);
    }
    fputs(g->points[position].run->out_of_memory ? MEMORY_FULL "," : "ok,", out);
}

pim_error sweep_write_csv(const grid *g, FILE *out, pim_message *why)
{
    for (size_t i = 0; i < g->point_count; i++) {
        const grid_point *at = &g->points[i];
        settings simulated = at->s; /* only its profile is wanted */
        simulated.backend = 0;
        simulated.sdk_profile = NULL;
        pim_machine *machine;
        TRY(machine_for(&simulated, at->run->loaded_keys, &machine, why));
        report row = {.s = &at->s, .machine = machine, .measured = plot_results(at)};
        if (i == 0) {
            write_leading_names(g, out);
            report_print_csv_header(&row, out);
        }
        write_leading_values(g, i, out);
        report_print_csv_row(&row, out);
        PIM_Close(machine);
    }
    return PIM_OK;
}

/* ---- The page ---- */

static pim_error write_command(const settings *user, FILE *out, pim_message *why)
{
    char *words = options_as_words("pimtree sweep", COMMAND_SWEEP, user);
    if (!words)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the page");
    html_put(out, "<p><code>", words, "</code></p>\n");
    free(words);
    return PIM_OK;
}

static void write_row(const grid *g, size_t position, FILE *out)
{
    const grid_point *at = &g->points[position];
    fputs("<tr>", out);
    for (size_t i = 0; i < g->dimension_count; i++)
        html_put(out, "<td>", grid_value(g, position, i)->text, "");
    if (at->run->out_of_memory)
        fprintf(out, "<td class=\"no\" colspan=\"%zu\">" MEMORY_FULL, g->plotted_count);
    for (size_t i = 0; i < g->plotted_count && !at->run->out_of_memory; i++)
        html_put(out, "<td>", readable_number(plot_results(at).of[g->plotted[i]]).text, "");
    html_put(out, "<td><small><code>pimtree ", at->run->words, "</code></small>\n");
}

static void write_points(const grid *g, FILE *out)
{
    fputs("<h2>The points</h2>\n<div class=\"wide\"><table>\n<tr>", out);
    for (size_t i = 0; i < g->dimension_count; i++)
        html_put(out, "<th>", g->dimensions[i].name, "");
    for (size_t i = 0; i < g->plotted_count; i++)
        html_put(out, "<th>", field_full_name(g->plotted[i]).text, "");
    fputs("<th>The same point alone\n", out);
    for (size_t i = 0; i < g->point_count; i++)
        write_row(g, i, out);
    fputs("</table></div>\n", out);
}

pim_error sweep_write_page(const grid *g, const plot *p, FILE *out, pim_message *why)
{
    html_begin(out, p->drawn.title);
    TRY(write_command(g->user, out, why));
    html_picture(out, g->user->out, p->drawn.name, p->drawn.title);
    fputs("<p class=\"settings\">", out);
    for (size_t i = 0; i < g->plotted_count; i++) {
        html_put(out, "<code>", field_full_name(g->plotted[i]).text, "</code>: ");
        html_put(out, "", result_fields[g->plotted[i]].meaning, ".<br>\n");
    }
    fputs(
        "Rounds and link bytes are exact counts. On the simulator, cycles, times, DRAM traffic and "
        "energy are modelled. The host fields are measured. Every field and setting is in "
        "<a href=\"sweep.csv\">sweep.csv</a>. The version is " PIM_VERSION ".</p>\n",
        out);
    write_points(g, out);
    html_end(out);
    return PIM_OK;
}
