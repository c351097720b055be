/* pimtree sweep: a run for each combination of some settings, and a picture of the results. */
#include "experiments/command/commands.h"
#include "experiments/figures/jobs.h"
#include "experiments/figures/publish.h"
#include "experiments/sweep/tables.h"
#include "experiments/system/files.h"

#include <stdlib.h>

typedef struct request {
    grid points;
    sweep runs;
    file_path kept;
    plot picture;
} request;

static pim_error plan(request *r, pim_message *why)
{
    const char *folder = r->points.user->out;
    TRY(publish_check(folder, "sweep", why));
    TRY(path_format(&r->kept, why, "%s/points", folder));
    r->runs = (sweep){.folder = r->kept.text, .builds_each = true};
    for (grid_point *at = r->points.points; at < r->points.points + r->points.point_count; at++) {
        point *run = sweep_point(&r->runs, &at->s);
        if (!run)
            return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the points");
        run->wanted = true;
        run->label = at->label.text;
        at->run = run;
    }
    return sweep_arrange(&r->runs, why);
}

static pim_error write_files(request *r, bool *has_picture, pim_message *why)
{
    const grid *g = &r->points;
    const char *folder = g->user->out;
    file_path table, page;
    draft file;
    TRY(path_format(&table, why, "%s/sweep.csv", folder));
    TRY(path_format(&page, why, "%s/index.html", folder));
    TRY(draft_open(&file, table.text, why));
    TRY(draft_finish(&file, sweep_write_csv(g, file.stream, why), why));
    TRY(publish_picture(&r->picture.drawn, folder, has_picture, why));
    TRY(draft_open(&file, page.text, why));
    return draft_finish(&file, sweep_write_page(g, &r->picture, file.stream, why), why);
}

static pim_error draw(request *r, pim_message *why)
{
    const grid *g = &r->points;
    const char *folder = g->user->out;
    bool has_picture;
    TRY(plot_draw(&r->picture, g, why));
    TRY(write_files(r, &has_picture, why));
    chart_write_tables(&r->picture.drawn, true, stdout);
    for (size_t i = 0; i < g->point_count; i++)
        if (g->points[i].run->out_of_memory)
            printf("Module memory was full at %s.\n", g->points[i].label.text);
    printf("The numbers are in %s/sweep.csv.", folder);
    if (has_picture)
        printf(" The picture is %s/sweep.svg, and %s/index.html shows both.", folder, folder);
    putchar('\n');
    if (!has_picture)
        fputs(NO_GNUPLOT, stderr);
    return PIM_OK;
}

static pim_error serve(request *r, const settings *user, pim_message *why)
{
    TRY(grid_open(&r->points, user, why));
    TRY(plan(r, why));
    if (user->print_jobs)
        return jobs_print(&r->runs, "sweep", COMMAND_SWEEP, user, why);
    TRY(jobs_run(&r->runs, user, why));
    return user->job ? PIM_OK : draw(r, why);
}

pim_error command_sweep(settings *s, pim_message *why)
{
    if (s->operands.count)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "sweep takes only options, not '%.100s'; --vary takes its values in one word",
                    s->operands.items[0]);
    request *r = calloc(1, sizeof *r);
    if (!r)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the sweep");
    pim_error error = serve(r, s, why);
    plot_free(&r->picture);
    sweep_free(&r->runs);
    grid_free(&r->points);
    free(r);
    return error;
}
