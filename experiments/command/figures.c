/* pimtree figures: plans the runs that the figures need, does those not yet kept, and draws. */

#include "experiments/command/commands.h"
#include "experiments/command/options.h"
#include "experiments/figures/jobs.h"
#include "experiments/figures/publish.h"
#include "experiments/system/files.h"

#include <stdlib.h>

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

/* ---- Drawing ---- */

static void print_findings(const canvas *on, bool as_tables)
{
    if (on->excuse)
        printf("%s: %s\n", on->of->name, on->excuse);
    else if (as_tables || on->used_count == 0)
        printf(as_tables ? "\n%s. %s\n\n" : "%s. %s\n", on->of->title, on->drawn.subtitle);
    if (as_tables)
        chart_write_tables(&on->drawn, false, stdout);
    for (const claim *c = on->claims; c < on->claims + on->claim_count; c++)
        printf("%-17s %s (paper: %s; ours: %s%s%s)\n", verdict_text(c->found), c->text, c->paper,
               c->ours.text, c->tuned.text[0] ? "; against the tuned baseline: " : "",
               c->tuned.text);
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
    fputs(NO_GNUPLOT, stderr);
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
    for (size_t i = 0; figure_at(i); i++)
        if (r->chosen[i])
            TRY(publish_check(r->user->out, figure_at(i)->name, why));
    TRY(path_format(&r->kept, why, "%s/points", r->user->out));
    r->runs.folder = r->kept.text;
    TRY(plan(r, why));
    if (r->user->print_jobs)
        return jobs_print(&r->runs, "figures", COMMAND_FIGURES, r->user, why);
    TRY(jobs_run(&r->runs, r->user, why));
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
