#include "experiments/command/options.h"

#include "experiments/system/warning.h"

#include <ctype.h>
#include <inttypes.h>
#include <pim_baselines.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* ---- Values ---- */

void message_list_add(pim_message *list, const char *prefix, const char *name)
{
    size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s%s%s", used ? ", " : "", prefix, name);
}

pim_error options_choose(choice_names *choices, const char *what, const char *name,
                         unsigned *position, pim_message *why)
{
    pim_message valid = {""};
    for (*position = 0; choices(*position); ++*position) {
        if (strcmp(choices(*position), name) == 0)
            return PIM_OK;
        message_list_add(&valid, "", choices(*position));
    }
    *position = 0;
    return FAIL(why, PIM_ERROR_ARGUMENT, "there is no %s '%.100s'; the choices are %s", what, name,
                valid.text);
}

/* Digits, and perhaps a fraction and K, M or G, that make a whole number of 64 bits. */
static bool read_count(const char *text, uint64_t *count)
{
    static const char digits[] = "0123456789", suffixes[] = "KMG";
    size_t whole = strspn(text, digits);
    const char *fraction = text + whole + (text[whole] == '.');
    size_t fraction_digits = strspn(fraction, digits), shift = 0;
    const char *end = fraction + fraction_digits;
    const char *suffix = *end ? strchr(suffixes, toupper((unsigned char)*end)) : NULL;
    if (suffix)
        shift = 3 * (size_t)(suffix - suffixes + 1);
    if (whole == 0 || end[suffix != NULL] != '\0' ||
        (fraction_digits > shift && strspn(fraction + shift, "0") < fraction_digits - shift))
        return false;
    *count = 0;
    for (size_t i = 0; i < whole + shift; i++) {
        int digit = i < whole ? text[i] : i - whole < fraction_digits ? fraction[i - whole] : '0';
        if (__builtin_mul_overflow(*count, 10, count) ||
            __builtin_add_overflow(*count, digit - '0', count))
            return false;
    }
    return true;
}

static pim_error set_count(const option *o, const char *text, uint64_t *count, pim_message *why)
{
    if (read_count(text, count) && *count >= o->least && *count <= o->most)
        return PIM_OK;
    return FAIL(why, PIM_ERROR_ARGUMENT,
                "--%s takes a whole number from %" PRIu64 " to %" PRIu64
                " (K, M and G are powers of ten), not '%.100s'",
                o->name, o->least, o->most, text);
}

static pim_error set_real(const option *o, const char *text, double *real, pim_message *why)
{
    char *end;
    *real = strtod(text, &end) + 0.0; /* -0 is 0 */
    if (end != text && *end == '\0' && *real >= (double)o->least && *real <= (double)o->most)
        return PIM_OK;
    return FAIL(why, PIM_ERROR_ARGUMENT,
                "--%s takes a number from %" PRIu64 " to %" PRIu64 ", not '%.100s'", o->name,
                o->least, o->most, text);
}

pim_error text_list_append(text_list *list, const char *text, pim_message *why)
{
    const char **grown = reallocarray(list->items, list->count + 1, sizeof *grown);
    if (!grown)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the command line");
    list->items = grown;
    list->items[list->count++] = text;
    return PIM_OK;
}

static pim_error set_index(const option *o, const char *text, settings *s, pim_message *why)
{
    s->index = text;
    if (settings_index_is_file(text))
        return pimtree_kind_from_file(text, &s->kind, why);
    unsigned position;
    if (options_choose(o->choices, o->name, text, &position, why) != PIM_OK)
        return FAIL(why, PIM_ERROR_ARGUMENT, "%s, or the path of a shared object", why->text);
    s->kind = baseline_at(position);
    return PIM_OK;
}

static pim_error set_flag(const option *o, const char *text, bool *flag, pim_message *why)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *flag = i % 2;
            return PIM_OK;
        }
    }
    return FAIL(why, PIM_ERROR_ARGUMENT, "--%s is true or false, not '%.100s'", o->name, text);
}

static pim_error set_value(const option *o, const char *text, settings *s, pim_message *why)
{
    void *field = (char *)s + o->offset;
    switch (o->type) {
    case OPTION_COUNT:
        return set_count(o, text, field, why);
    case OPTION_REAL:
        return set_real(o, text, field, why);
    case OPTION_CHOICE:
        return options_choose(o->choices, o->name, text, field, why);
    case OPTION_TEXT:
        *(const char **)field = text;
        return *text ? PIM_OK : FAIL(why, PIM_ERROR_ARGUMENT, "--%s is empty", o->name);
    case OPTION_INDEX:
        return set_index(o, text, s, why);
    case OPTION_TEXTS:
    case OPTION_FILES:
        return text_list_append(field, text, why);
    case OPTION_FLAG:
        break;
    }
    return set_flag(o, text, field, why);
}

pim_error options_set(const option *o, const char *text, settings *s, pim_message *why)
{
    s->given[o - option_at(0)] = true;
    return set_value(o, text, s, why);
}

void options_warn_of_idle(const settings *s)
{
    const option *o;
    for (size_t i = 0; (o = option_at(i)); i++)
        if (s->given[i] && o->is_idle && o->is_idle(s))
            warn_once("--%s has no effect: %s", o->name, o->is_idle(s));
}

/* ---- Words ---- */

static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0';
}

static pim_error find_option(command_id command, const char *word, const option **found,
                             pim_message *why)
{
    if (strcmp(word, "-h") == 0)
        word = "--help";
    size_t length = strcspn(word, "=");
    pim_message valid = {""};
    for (size_t i = 0; (*found = option_at(i)); i++) {
        const char *name = (*found)->name;
        if (!((*found)->commands & command))
            continue;
        if (length == 2 + strlen(name) && word[1] == '-' && !strncmp(word + 2, name, length - 2))
            return PIM_OK;
        message_list_add(&valid, "--", name);
    }
    return FAIL(why, PIM_ERROR_ARGUMENT, "this command has no option %.100s; its options are %s",
                word, valid.text);
}

/* Takes the option at words[*next] and its values, and steps past them. */
static pim_error take_option(command_id command, int count, char **words, int *next, settings *s,
                             pim_message *why)
{
    const option *o;
    const char *word = words[(*next)++], *equals = strchr(word, '=');
    TRY(find_option(command, word, &o, why));
    if (o->type == OPTION_FLAG && equals)
        return FAIL(why, PIM_ERROR_ARGUMENT, "--%s takes no value", o->name);
    if (o->type == OPTION_FLAG)
        return options_set(o, "true", s, why);
    if (!equals && (*next == count || strncmp(words[*next], "--", 2) == 0))
        return FAIL(why, PIM_ERROR_ARGUMENT, "--%s needs a value: %s", o->name, o->value_name);
    TRY(options_set(o, equals ? equals + 1 : words[(*next)++], s, why));
    while (o->type == OPTION_FILES && *next < count && !is_option(words[*next]))
        TRY(set_value(o, words[(*next)++], s, why));
    return PIM_OK;
}

pim_error options_parse(command_id command, int count, char **words, settings *s, pim_message *why)
{
    *s = (settings){0};
    const option *o;
    for (size_t i = 0; (o = option_at(i)); i++)
        if (o->fallback && (o->type != OPTION_TEXT || (o->commands & command)))
            TRY(set_value(o, o->fallback, s, why));
    bool options_ended = false;
    for (int next = 0; next < count;) {
        if (options_ended || !is_option(words[next])) {
            TRY(text_list_append(&s->operands, words[next++], why));
        } else if (strcmp(words[next], "--") == 0) {
            options_ended = true;
            next++;
        } else {
            TRY(take_option(command, count, words, &next, s, why));
        }
    }
    return PIM_OK;
}

static const size_t list_offsets[] = {offsetof(settings, text), offsetof(settings, overrides),
                                      offsetof(settings, varied), offsetof(settings, plotted),
                                      offsetof(settings, operands)};

static text_list *list_at(settings *s, size_t position)
{
    return (text_list *)((char *)s + list_offsets[position]);
}

void options_free(settings *s)
{
    for (size_t i = 0; i < COUNT_OF(list_offsets); i++)
        free(list_at(s, i)->items);
}

pim_error options_copy(const settings *from, settings *to, pim_message *why)
{
    settings borrowed = *to = *from;
    for (size_t i = 0; i < COUNT_OF(list_offsets); i++)
        *list_at(to, i) = (text_list){0};
    for (size_t i = 0; i < COUNT_OF(list_offsets); i++)
        for (size_t item = 0; item < list_at(&borrowed, i)->count; item++)
            TRY(text_list_append(list_at(to, i), list_at(&borrowed, i)->items[item], why));
    return PIM_OK;
}
