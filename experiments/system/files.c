#include "experiments/system/files.h"

#include <errno.h>
#include <pim_fail.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

pim_error path_format(file_path *path, pim_message *why, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): a false alarm of clang-tidy 14 */
    int length = vsnprintf(path->text, sizeof path->text, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= sizeof path->text)
        return FAIL(why, PIM_ERROR_ARGUMENT, "a path is longer than %d bytes: %.60s...",
                    PATH_MAX - 1, path->text);
    return PIM_OK;
}

pim_error folder_make(const char *path, pim_message *why)
{
    file_path prefix;
    TRY(path_format(&prefix, why, "%s/", path));
    for (char *slash = strchr(prefix.text + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(prefix.text, 0777) != 0 && errno != EEXIST)
            return FAIL(why, PIM_ERROR_SYSTEM, "cannot make the folder %s: %s", prefix.text,
                        strerror(errno));
        *slash = '/';
    }
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return FAIL(why, PIM_ERROR_ARGUMENT, "%s is not a folder", path);
    return PIM_OK;
}

/* ---- Inputs ---- */

typedef struct input {
    const char *name;
    dev_t device;
    ino_t inode;
} input;

static input *inputs;
static size_t input_count;

static pim_error refuse_if_input(const struct stat *output, const char *name, pim_message *why)
{
    for (size_t i = 0; i < input_count; i++)
        if (inputs[i].device == output->st_dev && inputs[i].inode == output->st_ino)
            return FAIL(why, PIM_ERROR_ARGUMENT, "writing %s would overwrite the input %s", name,
                        inputs[i].name);
    return PIM_OK;
}

pim_error input_protect(const char *path, pim_message *why)
{
    struct stat status;
    bool is_standard = path && strcmp(path, "-") == 0;
    if (!path || (is_standard ? fstat(STDIN_FILENO, &status) : stat(path, &status)) != 0 ||
        !S_ISREG(status.st_mode))
        return PIM_OK;
    input *grown = reallocarray(inputs, input_count + 1, sizeof *grown);
    if (!grown)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the command line");
    inputs = grown;
    inputs[input_count++] =
        (input){is_standard ? "on standard input" : path, status.st_dev, status.st_ino};
    return fstat(STDOUT_FILENO, &status) == 0 ? refuse_if_input(&status, "standard output", why)
                                              : PIM_OK;
}

pim_error output_check(const char *path, pim_message *why)
{
    struct stat status;
    return stat(path, &status) == 0 ? refuse_if_input(&status, path, why) : PIM_OK;
}

/* ---- Drafts ---- */

static draft *_Atomic newest_draft;

static void remove_drafts_and_end(int signal_number)
{
    for (const draft *d = newest_draft; d; d = d->older)
        unlink(d->temporary.text);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

/* A signal that is ignored, as under nohup, stays so. */
static void enlist(draft *d)
{
    static const int endings[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
                                  SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    struct sigaction old, removing = {.sa_handler = remove_drafts_and_end};
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (sigaction(endings[i], NULL, &old) == 0 && old.sa_handler == SIG_DFL)
            sigaction(endings[i], &removing, NULL);
    d->older = newest_draft;
    newest_draft = d;
}

static void delist(const draft *d)
{
    if (newest_draft == d)
        newest_draft = d->older;
    for (draft *newer = newest_draft; newer; newer = newer->older)
        if (newer->older == d)
            newer->older = d->older;
}

/* A symbolic link stays, and the file that it leads to is replaced. But a name such as /dev/stdout
 * stands for a stream that is open already. */
static bool find_replaceable(file_path *path)
{
    struct stat status;
    if (lstat(path->text, &status) != 0 || S_ISREG(status.st_mode))
        return true;
    file_path target;
    if (strncmp(path->text, "/dev/", 5) == 0 || strncmp(path->text, "/proc/", 6) == 0 ||
        stat(path->text, &status) != 0 || !S_ISREG(status.st_mode) ||
        !realpath(path->text, target.text))
        return false;
    *path = target;
    return true;
}

static pim_error cannot_write(const draft *d, pim_message *why)
{
    return FAIL(why, PIM_ERROR_SYSTEM, "cannot write %s: %s", d->path.text, strerror(errno));
}

pim_error draft_open(draft *d, const char *path, pim_message *why)
{
    *d = (draft){0};
    TRY(path_format(&d->path, why, "%s", path));
    TRY(output_check(path, why));
    bool in_place = !find_replaceable(&d->path);
    if (!in_place) {
        /* Machines that share the folder may have processes of the same number. */
        char host[HOST_NAME_MAX + 1] = "";
        gethostname(host, sizeof host - 1);
        TRY(path_format(&d->temporary, why, "%s.%s-%d.part", d->path.text, host, getpid()));
        enlist(d);
    }
    d->stream = fopen(in_place ? path : d->temporary.text, "we");
    if (d->stream)
        return PIM_OK;
    delist(d);
    return cannot_write(d, why);
}

pim_error draft_finish(draft *d, pim_error outcome, pim_message *why)
{
    bool in_place = d->temporary.text[0] == '\0';
    if (outcome == PIM_OK && (fflush(d->stream) != 0 || ferror(d->stream) ||
                              (!in_place && fsync(fileno(d->stream)) != 0)))
        outcome = cannot_write(d, why);
    if (fclose(d->stream) != 0 && outcome == PIM_OK)
        outcome = cannot_write(d, why);
    d->stream = NULL;
    if (in_place)
        return outcome;
    if (outcome == PIM_OK && rename(d->temporary.text, d->path.text) != 0)
        outcome = cannot_write(d, why);
    if (outcome != PIM_OK)
        unlink(d->temporary.text);
    delist(d);
    return outcome;
}
