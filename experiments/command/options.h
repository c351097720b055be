/* The command line. One table, in option_table.c, drives parsing, --help and a result's config. */
#ifndef EXPERIMENTS_COMMAND_OPTIONS_H
#define EXPERIMENTS_COMMAND_OPTIONS_H

#include "experiments/workload/settings.h"

#include <stdio.h>

typedef enum command_id {
    COMMAND_RUN = 1,
    COMMAND_REPLAY = 2,
    COMMAND_GENERATE = 4,
    COMMAND_FIGURES = 8,
    COMMAND_SWEEP = 16,
    COMMAND_CONFORM = 32,
    COMMAND_CALIBRATE = 64
} command_id;

typedef enum output_format { FORMAT_TABLE, FORMAT_CSV, FORMAT_JSON } output_format;

typedef enum option_type {
    OPTION_FLAG,   /* bool */
    OPTION_COUNT,  /* uint64_t */
    OPTION_REAL,   /* double */
    OPTION_CHOICE, /* unsigned */
    OPTION_TEXT,   /* const char * */
    OPTION_INDEX,  /* const char *, and with it settings.kind */
    OPTION_TEXTS,  /* text_list: the option may be repeated */
    OPTION_FILES   /* text_list: it takes every word up to the next option */
} option_type;

/* The name of the choice at `position`, or NULL past the last. */
typedef const char *choice_names(size_t position);

typedef struct option {
    const char *name; /* without the dashes; NULL for a heading in the help */
    option_type type;
    unsigned commands; /* the command_ids that take it */
    size_t offset;     /* in settings */
    const char *value_name, *help;
    const char *fallback; /* the value when none is given, or NULL for zero */
    uint64_t least, most;
    choice_names *choices;
    const char *(*is_idle)(const settings *s); /* why it has no effect with these, or NULL */
} option;

/* The table's row at `position`, or NULL past the last. */
const option *option_at(size_t position);

static inline const void *option_field(const option *o, const settings *s)
{
    return (const char *)s + o->offset;
}

/* Fills *s from the words after the command's name, which it borrows. Free it even on failure. */
pim_error options_parse(command_id command, int count, char **words, settings *s, pim_message *why);
void options_free(settings *s);

/* Gives the copy lists of its own. Free it even on failure. */
pim_error options_copy(const settings *from, settings *to, pim_message *why);

/* The list borrows the text. */
pim_error text_list_append(text_list *list, const char *text, pim_message *why);

/* Adds a name to a list of them, with commas between. */
void message_list_add(pim_message *list, const char *prefix, const char *name);

/* Gives the option a value, which *s borrows. A list grows by it. A flag takes true or false. */
pim_error options_set(const option *o, const char *text, settings *s, pim_message *why);

/* Warns of each option that was given, and that the others leave without effect. */
void options_warn_of_idle(const settings *s);

/* Finds `name` among the choices, or fails with a message that lists them. */
pim_error options_choose(choice_names *choices, const char *what, const char *name,
                         unsigned *position, pim_message *why);

void options_print_help(command_id command, FILE *out);

/* Writes, as words of sh, the command's options in which *s differs from the defaults. */
void options_print_words(command_id command, const settings *s, FILE *out);

/* The same after `start`, in memory that the caller frees; or NULL. */
char *options_as_words(const char *start, command_id command, const settings *s);

/* Writes one option likewise, if it is set, even to its default. */
void options_print_value(const option *o, const settings *s, FILE *out);

/* The shortest decimal that reads back as `value`. */
typedef struct real_text {
    char text[32];
} real_text;

real_text real_as_text(double value);

#endif
