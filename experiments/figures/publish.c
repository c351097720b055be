#include "experiments/figures/publish.h"

#include "experiments/system/files.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static pim_error write_text(const chart *c, void (*write)(const chart *, FILE *),
                            const file_path *path, pim_message *why)
{
    draft file;
    TRY(draft_open(&file, path->text, why));
    write(c, file.stream);
    return draft_finish(&file, PIM_OK, why);
}

/* Returns an errno. The script arrives on standard input, so that no name is ever parsed. */
static int spawn_gnuplot(const char *script, int output, pid_t *child)
{
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    error = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, script, O_RDONLY, 0);
    if (!error)
        error = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    char *words[] = {"gnuplot", "--default-settings", "-e", "piped=1", "/dev/stdin", NULL};
    if (!error)
        error = posix_spawnp(child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

/* The picture passes through us because gnuplot does not notice a full disk. Gives
 * PIM_ERROR_BACKEND if gnuplot is not installed. */
static pim_error run_gnuplot(const char *script, FILE *picture, pim_message *why)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot make a pipe: %s", strerror(errno));
    pid_t child;
    int error = spawn_gnuplot(script, ends[1], &child);
    close(ends[1]);
    char block[4096];
    for (ssize_t length; (length = read(ends[0], block, sizeof block)) > 0;)
        fwrite(block, 1, (size_t)length, picture);
    close(ends[0]);
    if (error)
        return FAIL(why, error == ENOENT ? PIM_ERROR_BACKEND : PIM_ERROR_SYSTEM,
                    "cannot run gnuplot: %s", strerror(error));
    int status;
    if (waitpid(child, &status, 0) < 0 || status != 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "gnuplot failed on %s", script);
    return PIM_OK;
}

pim_error publish_figure(const sheet *on, const char *folder, bool *has_picture, pim_message *why)
{
    file_path table, script, picture;
    TRY(path_format(&table, why, "%s/%s.csv", folder, on->of->name));
    TRY(path_format(&script, why, "%s/%s.gp", folder, on->of->name));
    TRY(path_format(&picture, why, "%s/%s.svg", folder, on->of->name));
    TRY(write_text(&on->drawn, chart_write_csv, &table, why));
    TRY(write_text(&on->drawn, chart_write_gnuplot, &script, why));
    draft file;
    TRY(draft_open(&file, picture.text, why));
    pim_error error = draft_finish(&file, run_gnuplot(script.text, file.stream, why), why);
    *has_picture = error == PIM_OK;
    if (error != PIM_ERROR_BACKEND)
        return error;
    unlink(picture.text); /* an earlier run's would not show these data */
    return PIM_OK;
}
