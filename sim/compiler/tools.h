/* Running other programs, without a shell, in a temporary folder. */
#ifndef SIM_COMPILER_TOOLS_H
#define SIM_COMPILER_TOOLS_H

#include <limits.h>
#include <pim.h>

/* Copies of words, followed by NULL. Running out of memory is noted, to be checked once. */
typedef struct word_list {
    char **words;
    size_t count;
    bool failed;
} word_list;

/* Adds words up to a NULL. */
void words_add(word_list *list, const char *const *words);
void words_free(word_list *list);

#define ADD_WORDS(list, ...) words_add(list, (const char *const[]){__VA_ARGS__, NULL})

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

#endif
