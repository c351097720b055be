/* Options as text: the help, and the words that repeat a command. */
#include "experiments/command/options.h"
#include "experiments/system/escape.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define HELP_INDENT 26

real_text real_as_text(double value)
{
    real_text shortest;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(shortest.text, sizeof shortest.text, "%.*g", digits, value);
        if (strtod(shortest.text, NULL) == value)
            break;
    }
    return shortest;
}

static void print_option_help(const option *o, FILE *out)
{
    int width = fprintf(out, "  --%s %s", o->name, o->value_name ? o->value_name : "");
    fprintf(out, "%*s%s", HELP_INDENT - width, "", o->help);
    if (o->fallback || o->choices)
        fprintf(out, " (default: %s)", o->fallback ? o->fallback : o->choices(0));
    for (size_t i = 0; o->choices && o->choices(i); i++) {
        if (i == 0)
            fprintf(out, "\n%*s", HELP_INDENT + 2, "");
        fprintf(out, "%s%s", i ? ", " : "", o->choices(i));
    }
    fputc('\n', out);
}

void options_print_help(command_id command, FILE *out)
{
    const char *heading = NULL;
    const option *o;
    for (size_t i = 0; (o = option_at(i)); i++) {
        if (!o->name)
            heading = o->help;
        if (!(o->commands & command))
            continue;
        if (heading)
            fprintf(out, "\n%s\n", heading);
        heading = NULL;
        print_option_help(o, out);
    }
}

static void print_text(const option *o, const char *text, FILE *out)
{
    fprintf(out, " --%s%c", o->name, text[0] == '-' ? '=' : ' ');
    escape_shell(out, text);
}

static void print_count(const option *o, uint64_t count, FILE *out)
{
    const char *suffix = "";
    for (size_t i = 0; i < 3 && count > 0 && count % 1000 == 0; i++, count /= 1000)
        suffix = (const char *[]){"K", "M", "G"}[i];
    fprintf(out, " --%s %" PRIu64 "%s", o->name, count, suffix);
}

/* With no usual value, any that is set counts as changed. */
static void print_if_changed(const option *o, const void *value, const void *usual, FILE *out)
{
    const text_list *list = value;
    switch (o->type) {
    case OPTION_FLAG:
        if (*(const bool *)value)
            fprintf(out, " --%s", o->name);
        break;
    case OPTION_COUNT:
        if (*(const uint64_t *)value != (usual ? *(const uint64_t *)usual : 0))
            print_count(o, *(const uint64_t *)value, out);
        break;
    case OPTION_REAL:
        if (!usual || *(const double *)value != *(const double *)usual)
            print_text(o, real_as_text(*(const double *)value).text, out);
        break;
    case OPTION_CHOICE:
        if (!usual || *(const unsigned *)value != *(const unsigned *)usual)
            print_text(o, o->choices(*(const unsigned *)value), out);
        break;
    case OPTION_INDEX:
        if (!usual || strcmp(*(const char *const *)value, *(const char *const *)usual) != 0)
            print_text(o, *(const char *const *)value, out);
        break;
    case OPTION_TEXT:
        if (*(const char *const *)value)
            print_text(o, *(const char *const *)value, out);
        break;
    case OPTION_TEXTS:
    case OPTION_FILES:
        for (size_t i = 0; i < list->count; i++)
            print_text(o, list->items[i], out);
        break;
    }
}

void options_print_words(command_id command, const settings *s, FILE *out)
{
    settings usual;
    options_parse(command, 0, NULL, &usual, NULL);
    const option *o;
    for (size_t i = 0; (o = option_at(i)); i++)
        if (o->commands & command)
            print_if_changed(o, option_field(o, s), option_field(o, &usual), out);
    options_free(&usual);
}

char *options_as_words(const char *start, command_id command, const settings *s)
{
    char *words = NULL;
    size_t length;
    FILE *out = open_memstream(&words, &length);
    if (!out)
        return NULL;
    fputs(start, out);
    options_print_words(command, s, out);
    if (fclose(out) == 0)
        return words;
    free(words);
    return NULL;
}

void options_print_value(const option *o, const settings *s, FILE *out)
{
    print_if_changed(o, option_field(o, s), NULL, out);
}
