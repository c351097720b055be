/* pimtree figures: plans the runs that the figures need, does those not yet kept, and draws. */

#include "experiments/command/commands.h"
#include "experiments/command/options.h"
#include "experiments/figures/axis.h"
#include "experiments/figures/publish.h"
#include "experiments/system/escape.h"
#include "experiments/system/files.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MAX_FIGURES 64
#define MOST_FIGURES_AS_TABLES 2

typedef struct request {
    const settings *user;
    bool chosen[MAX_FIGURES];
    file_path kept;
    sweep runs;
} request;

static const char *figure_name(size_t position)
{
    return figure_at(position) ? figure_at(position)->name : NULL;
}

static pim_error choose_figures(request *r, pim_message *why)
{
    const text_list *names = &r->user->operands;
    for (size_t i = 0; i < names->count; i++) {
        unsigned position;
        TRY(options_choose(figure_name, "figure", names->items[i], &position, why));
        r->chosen[position] = true;
    }
    size_t usual = preset_at(r->user->preset)->default_figures;
    for (size_t i = 0; names->count == 0 && figure_at(i); i++)
        r->chosen[i] = usual == 0 || i < usual;
    return PIM_OK;
}

static canvas blank_canvas(request *r, size_t position, bool planning)
{
    return (canvas){.of = figure_at(position),
                    .user = r->user,
                    .scale = preset_at(r->user->preset),
                    .runs = &r->runs,
                    .planning = planning,
                    .wanted = r->chosen[position]};
}

/* Every figure takes part, so that a point's place in its job does not depend on the choice. */
static pim_error plan(request *r, pim_message *why)
{
    for (size_t i = 0; figure_at(i); i++) {
        canvas on = blank_canvas(r, i, true);
        pim_error error = canvas_draw(&on, why);
        canvas_free(&on);
        if (error != PIM_OK && (r->chosen[i] || error == PIM_ERROR_HOST_MEMORY))
            return error;
    }
    return sweep_arrange(&r->runs, why);
}

/* ---- Jobs ---- */

static bool has_line_break(const settings *s)
{
    bool found = strchr(s->out, '\n') || (s->machine && strchr(s->machine, '\n'));
    for (size_t i = 0; i < s->text.count; i++)
        found |= strchr(s->text.items[i], '\n') != NULL;
    return found;
}

/* A line starts from this folder and this program, wherever it is run. */
static pim_error print_jobs(const request *r, pim_message *why)
{
    char here[PATH_MAX], program[PATH_MAX];
    if (!getcwd(here, sizeof here) || !realpath("/proc/self/exe", program))
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot find the current folder or this program");
    if (has_line_break(r->user) || strchr(here, '\n') || strchr(program, '\n'))
        return FAIL(why, PIM_ERROR_ARGUMENT, "a job takes one line, so no path may hold a newline");
    settings of_job = *r->user;
    of_job.print_jobs = false;
    for (of_job.job = 1; of_job.job <= r->runs.job_count; of_job.job++) {
        if (sweep_job(&r->runs, of_job.job - 1).count == 0)
            continue;
        fputs("cd ", stdout);
        escape_shell(stdout, here);
        fputs(" && ", stdout);
        escape_shell(stdout, program);
        fputs(" figures", stdout);
        for (size_t i = 0; i < of_job.operands.count; i++)
            printf(" %s", of_job.operands.items[i]);
        options_print_words(COMMAND_FIGURES, &of_job, stdout);
        putchar('\n');
    }
    return PIM_OK;
}

static job job_to_run(const request *r, size_t position)
{
    bool is_chosen = !r->user->job || r->user->job == position + 1;
    return is_chosen ? sweep_job(&r->runs, position) : (job){0};
}

static void announce(job j, size_t number, size_t count)
{
    const settings *s = &j.points[0]->s;
    fprintf(stderr, "[%zu/%zu] %s%s, %" PRIu64 " modules, %s%s: %zu point%s\n", number, count,
            s->index, s->no_shadow ? " without shadows" : "", s->modules,
            s->text.count ? "the corpus" : compact_number((double)s->keys).text,
            s->text.count ? "" : " keys", j.count, j.count == 1 ? "" : "s");
}

static pim_error run_jobs(const request *r, pim_message *why)
{
    if (r->user->job > r->runs.job_count)
        return FAIL(why, PIM_ERROR_ARGUMENT, "--job takes 1 to %zu with these options",
                    r->runs.job_count);
    size_t count = 0, started = 0;
    for (size_t i = 0; i < r->runs.job_count; i++) {
        job j = job_to_run(r, i);
        if (j.count > 0)
            TRY(job_check_memory(j, why));
        count += j.count > 0;
    }
    TRY(folder_make(r->user->out, why));
    TRY(folder_make(r->kept.text, why));
    for (size_t i = 0; i < r->runs.job_count; i++) {
        job j = job_to_run(r, i);
        if (j.count == 0)
            continue;
        if (!r->user->quiet)
            announce(j, ++started, count);
        TRY(job_run(j, r->kept.text, r->user->quiet, why));
    }
    return PIM_OK;
}

/* ---- Drawing ---- */

static void print_findings(const canvas *on, bool as_tables)
{
    if (on->excuse)
        printf("%s: %s\n", on->of->name, on->excuse);
    else if (as_tables || on->used_count == 0)
        printf(as_tables ? "\n%s. %s\n\n" : "%s. %s\n", on->of->title, on->drawn.subtitle);
    if (as_tables)
        chart_write_tables(&on->drawn, stdout);
    for (const claim *c = on->claims; c < on->claims + on->claim_count; c++)
        printf("%-14s %s (paper: %s; ours: %s)\n", verdict_text(c->found), c->text, c->paper,
               c->ours.text);
}

static pim_error publish(canvas *canvases, size_t count, const char *folder, pim_message *why)
{
    bool has_pictures = true;
    for (canvas *on = canvases; on < canvases + count; on++) {
        TRY(canvas_draw(on, why));
        if (!on->excuse)
            TRY(publish_figure(on, folder, &has_pictures, why));
        print_findings(on, count <= MOST_FIGURES_AS_TABLES);
    }
    TRY(publish_page(canvases, count, folder, why));
    if (has_pictures) {
        printf("The pictures are %s/*.svg, and %s/index.html shows them all.\n", folder, folder);
        return PIM_OK;
    }
    fputs("gnuplot is not installed, so no pictures were drawn. Install it and run this again: the "
          "points are kept.\n",
          stderr);
    printf("The numbers are in %s/*.csv.\n", folder);
    return PIM_OK;
}

static pim_error draw(request *r, pim_message *why)
{
    canvas *canvases = calloc(MAX_FIGURES, sizeof *canvases);
    if (!canvases)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the figures");
    size_t count = 0;
    for (size_t i = 0; figure_at(i); i++)
        if (r->chosen[i])
            canvases[count++] = blank_canvas(r, i, false);
    pim_error error = publish(canvases, count, r->user->out, why);
    for (size_t i = 0; i < count; i++)
        canvas_free(&canvases[i]);
    free(canvases);
    return error;
}

static pim_error serve(request *r, pim_message *why)
{
    TRY(choose_figures(r, why));
    TRY(path_format(&r->kept, why, "%s/points", r->user->out));
    r->runs.folder = r->kept.text;
    TRY(plan(r, why));
    if (r->user->print_jobs)
        return print_jobs(r, why);
    TRY(run_jobs(r, why));
    return r->user->job ? PIM_OK : draw(r, why);
}

pim_error command_figures(settings *s, pim_message *why)
{
    if (s->list) {
        for (size_t i = 0; figure_at(i); i++)
            printf("%-14s %s\n", figure_at(i)->name, figure_at(i)->title);
        return PIM_OK;
    }
    request r = {.user = s};
    pim_error error = serve(&r, why);
    sweep_free(&r.runs);
    return error;
}
