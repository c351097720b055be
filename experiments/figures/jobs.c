#include "experiments/figures/jobs.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "experiments/figures/axis.h"
#include "experiments/system/escape.h"
#include "experiments/system/files.h"

/* A line starts from this folder and this program, wherever it is run. */
static pim_error write_command(const char *name, command_id command, const settings *user,
                               FILE *out, pim_message *why)
{
    char here[PATH_MAX], program[PATH_MAX];
    if (!getcwd(here, sizeof here) || !realpath("/proc/self/exe", program))
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot find the current folder or this program");
    fputs("cd ", out);
    escape_shell(out, here);
    fputs(" && ", out);
    escape_shell(out, program);
    fprintf(out, " %s", name);
    for (size_t i = 0; i < user->operands.count; i++)
        fprintf(out, " %s", user->operands.items[i]);
    settings of_job = *user;
    of_job.print_jobs = false;
    of_job.job = 0;
    options_print_words(command, &of_job, out);
    return PIM_OK;
}

pim_error jobs_print(const sweep *runs, const char *command_name, command_id command,
                     const settings *user, pim_message *why)
{
    char *line = NULL;
    size_t length;
    FILE *out = open_memstream(&line, &length);
    pim_error error = out ? write_command(command_name, command, user, out, why) : PIM_OK;
    if (!out || fclose(out) != 0)
        error = FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the jobs");
    if (error == PIM_OK && strchr(line, '\n'))
        error =
            FAIL(why, PIM_ERROR_ARGUMENT, "a job takes one line, so no path may hold a newline");
    for (size_t i = 0; i < runs->job_count && error == PIM_OK; i++)
        if (sweep_job(runs, i).count > 0)
            printf("%s --job %zu\n", line, i + 1);
    free(line);
    return error;
}

static job job_to_run(const sweep *runs, const settings *user, size_t position)
{
    return !user->job || user->job == position + 1 ? sweep_job(runs, position) : (job){0};
}

static void announce(job j, size_t number, size_t count)
{
    const settings *s = &j.points[0]->s;
    fprintf(stderr, "[%zu/%zu] ", number, count);
    if (j.points[0]->label)
        fprintf(stderr, "%s\n", j.points[0]->label);
    else
        fprintf(stderr, "%s%s, %" PRIu64 " modules, %s%s: %zu point%s\n", s->index,
                s->no_shadow ? " without shadows" : "", s->modules,
                s->text.count ? "the corpus" : compact_number((double)s->keys).text,
                s->text.count ? "" : " keys", j.count, j.count == 1 ? "" : "s");
}

pim_error jobs_run(const sweep *runs, const settings *user, pim_message *why)
{
    if (user->job > runs->job_count)
        return FAIL(why, PIM_ERROR_ARGUMENT, "--job takes 1 to %zu with these options",
                    runs->job_count);
    size_t count = 0, started = 0;
    for (size_t i = 0; i < runs->job_count; i++) {
        job j = job_to_run(runs, user, i);
        if (j.count > 0)
            TRY(job_check_memory(j, why));
        count += j.count > 0;
    }
    TRY(folder_make(user->out, why));
    TRY(folder_make(runs->folder, why));
    for (size_t i = 0; i < runs->job_count; i++) {
        job j = job_to_run(runs, user, i);
        if (j.count == 0)
            continue;
        if (!user->quiet)
            announce(j, ++started, count);
        TRY(job_run(j, runs->folder, user->quiet, why));
    }
    return PIM_OK;
}
