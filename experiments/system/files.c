#include "experiments/system/files.h"

#include "sim/support/error.h"

#include <errno.h>
#include <stdarg.h>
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

static pim_error cannot_write(const draft *d, pim_message *why)
{
    return FAIL(why, PIM_ERROR_SYSTEM, "cannot write %s: %s", d->path.text, strerror(errno));
}

pim_error draft_open(draft *d, const char *path, pim_message *why)
{
    *d = (draft){0};
    TRY(path_format(&d->path, why, "%s", path));
    struct stat status;
    bool in_place = lstat(path, &status) == 0 && !S_ISREG(status.st_mode);
    if (!in_place) {
        /* Machines that share the folder may have processes of the same number. */
        char host[HOST_NAME_MAX + 1] = "";
        gethostname(host, sizeof host - 1);
        TRY(path_format(&d->temporary, why, "%s.%s-%d.part", path, host, getpid()));
    }
    d->stream = fopen(in_place ? path : d->temporary.text, "we");
    return d->stream ? PIM_OK : cannot_write(d, why);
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
    return outcome;
}
