#include "experiments/input/gunzip.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/support/error.h"

/* Returns an errno code. No shell sees the path. */
static int spawn(gunzip *g, int output)
{
    char *const arguments[] = {"gzip", "-dc", NULL};
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0)
        return code;
    code = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, g->path, O_RDONLY, 0);
    if (code == 0)
        code = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (code == 0)
        code = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (code == 0)
        code = posix_spawnp(&g->process, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

pim_error gunzip_start(gunzip *g, const char *path, pim_file **file, pim_message *why)
{
    int ends[2];
    *g = (gunzip){.path = path};
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "%s: cannot make a pipe: %s", path, strerror(errno));
    int code = spawn(g, ends[1]);
    close(ends[1]);
    if (code == 0)
        return pim_file_open_descriptor(path, ends[0], file, why);
    close(ends[0]);
    g->process = 0;
    return FAIL(why, PIM_ERROR_SYSTEM, "%s: cannot run gzip to unpack it: %s", path,
                strerror(code));
}

pim_error gunzip_finish(gunzip *g, pim_message *why)
{
    int status = 0;
    while (g->process != 0 && waitpid(g->process, &status, 0) < 0 && errno == EINTR)
        continue;
    g->process = 0;
    if (status != 0)
        return FAIL(why, PIM_ERROR_INPUT, "%s: gzip cannot unpack it: it is truncated or damaged",
                    g->path);
    return PIM_OK;
}
