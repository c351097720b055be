#include "experiments/system/filter.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static int spawn(pid_t *process, char *const *words, const char *input_path, int output,
                 bool hides_errors)
{
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0)
        return code;
    code = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input_path, O_RDONLY, 0);
    if (code == 0)
        code = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (code == 0 && hides_errors)
        code = posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    if (code == 0)
        code = posix_spawnp(process, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

int filter_start(filter *f, char *const *words, const char *input_path, bool hides_errors)
{
    int ends[2];
    pid_t process = 0;
    *f = (filter){0, -1};
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    int code = spawn(&process, words, input_path, ends[1], hides_errors);
    close(ends[1]);
    if (code == 0)
        *f = (filter){process, ends[0]};
    else
        close(ends[0]);
    return code;
}

bool filter_finish(filter *f)
{
    int status = 0;
    while (f->process != 0 && waitpid(f->process, &status, 0) < 0 && errno == EINTR)
        continue;
    f->process = 0;
    return status == 0;
}
