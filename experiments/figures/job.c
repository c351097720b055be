/* Runs a job: one build of an index, and a sequence of points on it. */
#include "experiments/figures/sweep.h"
#include "experiments/measure/experiment.h"
#include "experiments/system/process.h"
#include "experiments/system/progress.h"

#include <pim_fail.h>

pim_error job_check_memory(job j, pim_message *why)
{
    settings largest = j.points[0]->s;
    if (largest.text.count || largest.keys_from)
        return PIM_OK; /* its size is known once it is read, and is checked then */
    for (size_t i = 0; i < j.count; i++) {
        largest.keys += experiment_added_keys(&j.points[i]->s);
        if (j.points[i]->s.batch > largest.batch)
            largest.batch = j.points[i]->s.batch;
    }
    pim_message what = {"this preset"};
    if (j.points[0]->label)
        pim_explain(&what, "the point at %s", j.points[0]->label);
    return process_needs(testbed_bytes(&largest, largest.keys), what.text, why);
}

static pim_error measure_point(experiment *e, settings *s, point *p, pim_message *why)
{
    totals measured;
    TRY(experiment_continue(e, s, why));
    TRY(experiment_run(e, NULL, &measured, why));
    if (p->wants_modules) {
        uint64_t *cycles = measured.stats.simulated ? p->module_cycles : NULL;
        pim_error error = PIM_ModuleLoads(e->bed.machine, p->module_bytes, cycles);
        if (error != PIM_OK)
            return FAIL(why, error, "%s", PIM_Message(e->bed.machine));
    }
    return experiment_conclude(e, &measured, &p->serial, why);
}

/* A full module leaves the index as it was, so the job goes on. If that happened while the index
 * was opened or loaded, no point has the index that it needs. */
static pim_error run_points(experiment *e, settings *s, job j, const char *folder, progress *shown,
                            pim_error opening, pim_message *why)
{
    bool quiet = s->quiet;
    for (size_t i = 0; i < j.count; i++) {
        point *p = j.points[i];
        *s = p->s;
        s->quiet = quiet || i > 0;
        pim_error error = opening;
        if (error == PIM_OK)
            error = i > 0 && !e->is_set_up ? PIM_ERROR_MODULE_MEMORY : measure_point(e, s, p, why);
        p->loaded_keys = e->work ? workload_keys(e->work)->count : 0;
        p->out_of_memory = error == PIM_ERROR_MODULE_MEMORY;
        if (error != PIM_OK && !p->out_of_memory) {
            pim_message cause = *why;
            return FAIL(why, error, "%s (in `pimtree %s`)", cause.text, p->words);
        }
        TRY(point_write(p, folder, why));
        p->finished = true;
        if (i == 0)
            *shown = progress_begin("further points", j.count - 1, quiet);
        else
            progress_advance(shown, 1);
    }
    return PIM_OK;
}

pim_error job_run(job j, const char *folder, bool quiet, pim_message *why)
{
    settings s = j.points[0]->s;
    s.quiet = quiet;
    experiment e;
    progress shown = {0};
    process_reset_peak_rss();
    pim_error opening = experiment_open(&e, &s, why);
    pim_error error = run_points(&e, &s, j, folder, &shown, opening, why);
    progress_end(&shown);
    experiment_close(&e);
    return error;
}
