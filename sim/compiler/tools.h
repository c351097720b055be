/* Running other programs, without a shell, on files in a temporary folder. */
#ifndef SIM_COMPILER_TOOLS_H
#define SIM_COMPILER_TOOLS_H

#include <limits.h>
#include <pim.h>
#include <stdio.h>
#include <string.h>

/* Copies of words, followed by NULL. Running out of memory is noted, to be checked once. */
typedef struct word_list {
    char **words;
    size_t count;
    bool failed;
} word_list;

/* Adds words up to a NULL. */
void words_add(word_list *list, const char *const *words);

/* Adds one word, which is formatted. */
void words_format(word_list *list, const char *format, ...) __attribute__((format(printf, 2, 3)));
void words_free(word_list *list);

#define ADD_WORDS(list, ...) words_add(list, (const char *const[]){__VA_ARGS__, NULL})
#define ADD_LIST(list, other) words_add(list, (const char *const *)(other)->words)

typedef struct file_path {
    char text[PATH_MAX + 64];
} file_path;

file_path path_join(const char *folder, const char *name);

/* The folder above the one that holds this program. */
pim_error find_prefix(file_path *prefix, pim_message *why);

/* Between these two, an interrupt fails the tool that runs. The second then ends pimcc by it. */
pim_error make_temporary_folder(file_path *folder, pim_message *why);
void remove_temporary_folder(const file_path *folder);

/* Runs the command, with its standard output in a file unless that is NULL, and frees it. `task`
 * completes the message "cannot ...". */
pim_error run_tool(word_list *command, const char *output_path, const char *task, pim_message *why);

/* The same with no messages, of its own or of the command's. Returns whether it succeeded. */
bool try_tool(word_list *command, const char *output_path);

/* Reads a file, and adds a NUL. The caller frees *text, even on failure. */
pim_error read_text(const char *path, char **text, pim_message *why);

/* A file that cannot be written whole is removed, or make would take it to be up to date. */
pim_error open_output(const char *path, FILE **out, pim_message *why);
pim_error close_output(const char *path, FILE *out, pim_message *why);

static inline bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static inline bool ends_with(const char *text, const char *suffix)
{
    size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && strcmp(text + length - tail, suffix) == 0;
}

#endif
