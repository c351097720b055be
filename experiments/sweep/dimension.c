#include "experiments/sweep/dimension.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/measure/machine.h"
#include "experiments/system/spelling.h"

static pim_error out_of_memory(pim_message *why)
{
    return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the command line");
}

/* ---- The name ---- */

/* These choose how a run is shown, not what it measures. */
static bool is_about_output(const option *o)
{
    static const size_t offsets[] = {offsetof(settings, format), offsetof(settings, trace),
                                     offsetof(settings, profile_functions),
                                     offsetof(settings, quiet), offsetof(settings, help)};
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        if (o->offset == offsets[i])
            return true;
    return false;
}

/* It may be written as on the command line, or as a column of results. */
static const char *without_prefixes(const char *name)
{
    static const char *const prefixes[] = {"--", "config.", "profile."};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            name += strlen(prefixes[i]);
    return name;
}

static bool find_option(dimension *d, spelling *nearest)
{
    for (size_t i = 0; (d->of = option_at(i)); i++) {
        if ((d->of->commands & COMMAND_RUN) && spelling_offer(nearest, d->of->name)) {
            d->name = d->of->name;
            return true;
        }
    }
    return false;
}

static pim_error find_name(dimension *d, const char *name, const settings *user, pim_message *why)
{
    spelling nearest = spelling_of(without_prefixes(name));
    if (find_option(d, &nearest))
        return is_about_output(d->of)
                   ? FAIL(why, PIM_ERROR_ARGUMENT, "--%s changes no result, so it cannot be varied",
                          d->name)
                   : PIM_OK;
    pim_machine *machine;
    pim_constant constant;
    TRY(machine_for_profile(user, &machine, why));
    for (size_t i = 0; !d->name && PIM_ProfileEntry(machine, i, &constant); i++)
        if (spelling_offer(&nearest, constant.key))
            *d = (dimension){.name = constant.key, .unit = constant.unit, .storage = d->storage};
    PIM_Close(machine);
    if (d->name)
        return PIM_OK;
    return FAIL(why, PIM_ERROR_ARGUMENT,
                "--vary: '%.100s' is neither an option of run nor a key of the profile%s. `pimtree "
                "run --help` and `pimcc --constants` list them",
                name, spelling_hint(&nearest).text);
}

/* ---- The values ---- */

/* Ends the value at `text` at its comma, and returns the next, or NULL. "\," is a comma in it. */
static char *split_value(char *text)
{
    char *to = text;
    for (; *text && *text != ','; text++)
        *to++ = *(text += text[0] == '\\' && text[1] == ',');
    char *next = *text ? text + 1 : NULL;
    *to = '\0';
    return next;
}

static char *trimmed(char *text)
{
    text += strspn(text, " ");
    for (char *end = strchr(text, '\0'); end > text && end[-1] == ' ';)
        *--end = '\0';
    return text;
}

static pim_error read_constant(const dimension *d, dimension_value *value, const settings *user,
                               pim_message *why)
{
    if (asprintf(&value->override, "%s=%s", d->name, value->text) < 0) {
        value->override = NULL;
        return out_of_memory(why);
    }
    settings trial;
    pim_machine *machine = NULL;
    pim_error error = options_copy(user, &trial, why);
    if (error == PIM_OK)
        error = dimension_apply(d, value, &trial, why);
    if (error == PIM_OK)
        error = machine_for_profile(&trial, &machine, why);
    if (error == PIM_OK)
        value->number = PIM_ProfileValue(machine, d->name);
    PIM_Close(machine);
    options_free(&trial);
    return error;
}

static pim_error read_option(const dimension *d, dimension_value *value, pim_message *why)
{
    settings trial = {0};
    pim_error error = options_set(d->of, value->text, &trial, why);
    const void *field = option_field(d->of, &trial);
    if (d->of->type == OPTION_COUNT)
        value->number = (double)*(const uint64_t *)field;
    else if (d->of->type == OPTION_REAL)
        value->number = *(const double *)field;
    else if (d->of->type == OPTION_FLAG)
        value->text = *(const bool *)field ? "true" : "false";
    options_free(&trial);
    return error;
}

static bool are_equal(const dimension_value *a, const dimension_value *b)
{
    return strcmp(a->text, b->text) == 0 || (a->number == b->number && a->number < 0x1p53);
}

static pim_error add_value(dimension *d, const char *text, const settings *user, pim_message *why)
{
    if (!*text)
        return FAIL(why, PIM_ERROR_ARGUMENT, "--vary %s has an empty value", d->name);
    dimension_value *added = &d->values[d->count++];
    *added = (dimension_value){.text = text, .number = NAN};
    TRY(d->of ? read_option(d, added, why) : read_constant(d, added, user, why));
    for (const dimension_value *earlier = d->values; earlier < added; earlier++)
        if (are_equal(earlier, added))
            return FAIL(
                why, PIM_ERROR_ARGUMENT,
                "--vary %s has the value '%.100s' twice (a comma ends a value, also in 0,5)",
                d->name, text);
    return PIM_OK;
}

pim_error dimension_read(dimension *d, const char *text, const settings *user, pim_message *why)
{
    *d = (dimension){.storage = strdup(text)};
    if (!d->storage)
        return out_of_memory(why);
    char *next = strchr(d->storage, '=');
    if (!next)
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "--vary takes a name and its values, as in alpha=0,0.6,0.99, not '%.100s'",
                    text);
    *next++ = '\0';
    TRY(find_name(d, trimmed(d->storage), user, why));
    if (!(d->values = calloc(strlen(next) / 2 + 1, sizeof *d->values)))
        return out_of_memory(why);
    for (char *value; (value = next);) {
        next = split_value(value);
        TRY(add_value(d, trimmed(value), user, why));
    }
    return PIM_OK;
}

void dimension_free(dimension *d)
{
    for (size_t i = 0; i < d->count; i++)
        free(d->values[i].override);
    free(d->values);
    free(d->storage);
}

pim_error dimension_apply(const dimension *d, const dimension_value *value, settings *s,
                          pim_message *why)
{
    if (!d->of)
        return text_list_append(&s->overrides, value->override, why);
    if (d->of->type == OPTION_FILES)
        ((text_list *)((char *)s + d->of->offset))->count = 0;
    return options_set(d->of, value->text, s, why);
}
