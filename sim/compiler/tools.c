#include "sim/compiler/tools.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pim_fail.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/machine/program_file.h"

void words_add(word_list *list, const char *const *words)
{
    for (; words && *words && !list->failed; words++) {
        char **grown = realloc(list->words, (list->count + 2) * sizeof *grown);
        if (grown) {
            list->words = grown;
            grown[list->count] = strdup(*words);
        }
        list->failed = !grown || !grown[list->count];
        if (!list->failed)
            grown[++list->count] = NULL;
    }
}

void words_format(word_list *list, const char *format, ...)
{
    char *word;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&word, format, arguments);
    va_end(arguments);
    list->failed |= length < 0;
    if (length < 0)
        return;
    ADD_WORDS(list, word);
    free(word);
}

void words_free(word_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->words[i]);
    free(list->words);
    *list = (word_list){0};
}

/* A result that is cut short is longer than PATH_MAX, so the system refuses it. */
file_path path_join(const char *folder, const char *name)
{
    file_path path;
    if (snprintf(path.text, sizeof path.text, "%s/%s", folder, name) < 0)
        path.text[0] = '\0';
    return path;
}

pim_error find_prefix(file_path *prefix, pim_message *why)
{
    if (!realpath("/proc/self/exe", prefix->text))
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot find where pimcc is: %s", strerror(errno));
    for (int level = 0; level < 2; level++) {
        char *slash = strrchr(prefix->text, '/');
        if (slash)
            *slash = '\0';
    }
    return PIM_OK;
}

/* A signal that ends pimcc is put off while there is a temporary folder to remove. */
static volatile sig_atomic_t ending_signal;

static void put_off(int signal_number)
{
    ending_signal = signal_number;
}

static void handle_ending_signals(void (*handler)(int))
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction present;
        if (sigaction(signals[i], NULL, &present) == 0 && present.sa_handler != SIG_IGN)
            sigaction(signals[i], &(struct sigaction){.sa_handler = handler}, NULL);
    }
}

pim_error make_temporary_folder(file_path *folder, pim_message *why)
{
    const char *parent = getenv("TMPDIR");
    parent = parent && *parent ? parent : "/tmp";
    *folder = path_join(parent, "pimcc-XXXXXX");
    handle_ending_signals(put_off);
    if (!mkdtemp(folder->text))
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot make a folder in %s: %s", parent,
                    strerror(errno));
    return PIM_OK;
}

void remove_temporary_folder(const file_path *folder)
{
    DIR *listing = opendir(folder->text);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (entry->d_name[0] != '.')
            unlinkat(dirfd(listing), entry->d_name, 0);
    if (listing)
        closedir(listing);
    rmdir(folder->text);
    handle_ending_signals(SIG_DFL);
    if (ending_signal)
        (void)raise(ending_signal);
}

/* With no `why`, the command's own messages are dropped too. */
static pim_error spawn_and_wait(char **words, const char *output_path, const char *task,
                                pim_message *why)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (output_path)
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output_path,
                                         O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (!why)
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    int status = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (status != 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot run %s to %s: %s", words[0], task,
                    strerror(status));
    for (;;) {
        if (ending_signal)
            kill(child, ending_signal);
        if (waitpid(child, &status, 0) >= 0)
            break;
        if (errno != EINTR)
            return FAIL(why, PIM_ERROR_SYSTEM, "cannot wait for %s: %s", words[0], strerror(errno));
    }
    if (WIFSIGNALED(status))
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot %s: %s got signal %d", task, words[0],
                    WTERMSIG(status));
    return status == 0 ? PIM_OK : FAIL(why, PIM_ERROR_PROGRAM, "cannot %s", task);
}

pim_error run_tool(word_list *command, const char *output_path, const char *task, pim_message *why)
{
    pim_error error = PIM_ERROR_HOST_MEMORY;
    if (command->failed)
        pim_explain(why, "no memory to %s", task);
    else
        error = spawn_and_wait(command->words, output_path, task, why);
    words_free(command);
    return error;
}

bool try_tool(word_list *command, const char *output_path)
{
    return run_tool(command, output_path, "", NULL) == PIM_OK;
}

pim_error read_text(const char *path, char **text, pim_message *why)
{
    uint8_t *bytes;
    size_t count;
    pim_error error = pim_program_file_read(path, &bytes, &count, why);
    *text = (char *)bytes;
    if (error == PIM_OK)
        bytes[count] = '\0';
    return error;
}

pim_error open_output(const char *path, FILE **out, pim_message *why)
{
    *out = fopen(path, "wb");
    return *out ? PIM_OK
                : FAIL(why, PIM_ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
}

pim_error close_output(const char *path, FILE *out, pim_message *why)
{
    bool failed = ferror(out);
    if (fclose(out) == 0 && !failed)
        return PIM_OK;
    pim_explain(why, "cannot write %s: %s", path, strerror(errno));
    struct stat status;
    if (lstat(path, &status) == 0 && S_ISREG(status.st_mode))
        unlink(path);
    return PIM_ERROR_SYSTEM;
}
