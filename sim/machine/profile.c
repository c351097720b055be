/* A profile is lines of `key = value`, over the default one or the `base` that it names. */
#include "sim/machine/profile.h"

#include <locale.h>
#include <math.h>
#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define DEFAULT_PROFILE "v1A"
#define FORMAT "1"
#define SEPARATORS " \t=:,;|\"'"

typedef struct key {
    const char *name, *unit, *meaning;
    double least, most, step;
    size_t offset;
} key;

static const key keys[] = {
#define KEY(name, unit, least, most, step, meaning)                                                \
    {#name, unit, meaning, least, most, step, offsetof(pim_profile, name)},
#include "sim/machine/profile_keys.h"
#undef KEY
};

static const struct {
    const char *name, *text;
} built_in[] = {
#include "profiles.inc"
};

bool pim_profile_entry(const pim_profile *profile, size_t position, pim_constant *constant)
{
    if (position >= COUNT_OF(keys))
        return false;
    const key *k = &keys[position];
    *constant = (pim_constant){.key = k->name, .unit = k->unit, .meaning = k->meaning};
    memcpy(&constant->value, (const char *)profile + k->offset, sizeof constant->value);
    return true;
}

static const key *find_key(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (strcasecmp(keys[i].name, name) == 0)
            return &keys[i];
    return NULL;
}

/* All keys would not fit a message, so it offers those that begin with the same word, or else the
 * words that keys begin with. */
static pim_error unknown_key(const char *name, pim_message *why)
{
    pim_message alike = {""}, words = {" "};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        int length = (int)strcspn(keys[i].name, "_");
        pim_message word;
        pim_explain(&word, " %.*s%s ", length, keys[i].name, keys[i].name[length] ? "_*" : "");
        if (strncasecmp(keys[i].name, name, (size_t)length) == 0)
            pim_explain(&alike, "%s%s ", alike.text, keys[i].name);
        if (!strstr(words.text, word.text))
            pim_explain(&words, "%s%s", words.text, word.text + 1);
    }
    pim_explain(why, "no constant '%.40s'; there are %s(`pimcc --constants` lists them all)", name,
                alike.text[0] ? alike.text : words.text + 1);
    return PIM_ERROR_ARGUMENT;
}

static pim_error unknown_profile(const char *name, const char *kinds, pim_message *why)
{
    pim_explain(why, "no %s '%s'; the built-in profiles are", kinds, name);
    for (size_t i = 0; why && i < COUNT_OF(built_in); i++)
        pim_explain(why, "%s%s %s", why->text, i ? "," : "", built_in[i].name);
    return PIM_ERROR_ARGUMENT;
}

/* NaN unless the whole text is a number, which may end in K, M, G, Ki, Mi or Gi. */
static double parse_number(const char *text)
{
    static const struct {
        const char *suffix;
        double factor;
    } scales[] = {{"", 1},      {"K", 1e3},      {"M", 1e6},     {"G", 1e9},
                  {"Ki", 1024}, {"Mi", 1 << 20}, {"Gi", 1 << 30}};
    /* The host program may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *end;
    double value = plain ? strtod_l(text, &end, plain) : strtod(text, &end);
    if (plain)
        freelocale(plain);
    for (size_t i = 0; end != text && i < COUNT_OF(scales); i++)
        if (strcasecmp(end, scales[i].suffix) == 0)
            return value * scales[i].factor;
    return NAN;
}

static pim_error set(pim_profile *profile, const char *name, const char *text, pim_message *why)
{
    const key *k = find_key(name);
    if (!k)
        return unknown_key(name, why);
    double value = parse_number(text);
    if (!(value >= k->least && value <= k->most))
        return FAIL(why, PIM_ERROR_ARGUMENT,
                    "%s must be one number from %.15g to %.15g (%s), not '%s'", k->name, k->least,
                    k->most, k->unit, text);
    if (k->step > 0 && fmod(value, k->step) != 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "%s must be a whole multiple of %g, not '%s'", k->name,
                    k->step, text);
    memcpy((char *)profile + k->offset, &value, sizeof value);
    return PIM_OK;
}

/* A line without its comment, cut at the first separator. */
typedef struct setting {
    char *name, *value;
    bool assigns; /* there is an equals sign between the two */
} setting;

static setting split(char *line)
{
    size_t length = strcspn(line, "#");
    while (length > 0 && strchr(SEPARATORS, line[length - 1]))
        length--;
    line[length] = '\0';
    setting s = {.name = line + strspn(line, SEPARATORS)};
    char *gap = s.name + strcspn(s.name, SEPARATORS);
    s.value = gap + strspn(gap, SEPARATORS);
    s.assigns = memchr(gap, '=', (size_t)(s.value - gap));
    *gap = '\0';
    return s;
}

static pim_error parse_and_close(pim_lines *lines, pim_profile *profile, pim_message *why)
{
    pim_error error = pim_profile_parse(lines, profile, why);
    pim_lines_close(lines);
    return error;
}

static const char *built_in_text(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(built_in); i++)
        if (strcasecmp(built_in[i].name, name) == 0)
            return built_in[i].text;
    return NULL;
}

static pim_error apply_built_in(const char *name, pim_profile *profile, pim_message *why)
{
    const char *text = built_in_text(name);
    if (!text)
        return unknown_profile(name, "built-in profile", why);
    pim_lines *lines;
    TRY(pim_lines_open_memory(name, text, strlen(text), &lines, why));
    return parse_and_close(lines, profile, why);
}

/* Above the settings, words that cannot be a misspelt setting are a title or a header. */
static bool is_heading(setting s)
{
    return !s.assigns && !find_key(s.name) && !strchr(s.name, '_') &&
           isnan(parse_number(s.value)) && !built_in_text(s.value);
}

typedef struct progress {
    bool started, has_constants;
    bool seen[COUNT_OF(keys)];
} progress;

static pim_error apply_line(setting s, progress *so_far, pim_profile *profile, pim_message *why)
{
    bool is_format = strcasecmp(s.name, "format") == 0, is_base = strcasecmp(s.name, "base") == 0;
    if (!*s.name || (!so_far->started && !is_format && !is_base && is_heading(s)))
        return PIM_OK;
    so_far->started = true;
    if (is_format && strcmp(s.value, FORMAT) != 0)
        return FAIL(why, PIM_ERROR_INPUT, "this version reads format " FORMAT ", not '%s'",
                    s.value);
    if (is_base && so_far->has_constants)
        return FAIL(why, PIM_ERROR_INPUT, "'base' must come before every constant");
    if (is_format || is_base)
        return is_base ? apply_built_in(s.value, profile, why) : PIM_OK;
    TRY(set(profile, s.name, s.value, why));
    bool *seen = &so_far->seen[find_key(s.name) - keys];
    if (*seen)
        return FAIL(why, PIM_ERROR_INPUT, "%s is set twice", s.name);
    *seen = so_far->has_constants = true;
    return PIM_OK;
}

pim_error pim_profile_parse(pim_lines *lines, pim_profile *profile, pim_message *why)
{
    progress so_far = {0};
    for (;;) {
        char *line;
        TRY(pim_lines_next(lines, &line, why));
        if (!line)
            break;
        pim_message cause;
        if (apply_line(split(line), &so_far, profile, &cause) != PIM_OK)
            return FAIL_AT_LINE(lines, why, "%s", cause.text);
    }
    if (!so_far.started)
        return FAIL(why, PIM_ERROR_INPUT, "%s: not a profile: no line is 'key = value'",
                    pim_lines_name(lines));
    return PIM_OK;
}

static pim_error apply_machine(const char *machine, pim_profile *profile, pim_message *why)
{
    if (built_in_text(machine))
        return apply_built_in(machine, profile, why);
    if (!strpbrk(machine, "/.") && access(machine, F_OK) != 0)
        return unknown_profile(machine, "profile or file", why);
    pim_lines *lines;
    TRY(pim_lines_open(machine, &lines, why));
    return parse_and_close(lines, profile, why);
}

static pim_error apply_override(const char *text, pim_profile *profile, pim_message *why)
{
    char copy[256];
    if (!text || !strchr(text, '=') || strlen(text) >= sizeof copy)
        return FAIL(why, PIM_ERROR_ARGUMENT, "a setting is key=value, not '%s'", text ? text : "");
    (void)snprintf(copy, sizeof copy, "%s", text);
    setting s = split(copy);
    return set(profile, s.name, s.value, why);
}

pim_error pim_profile_resolve(const pim_config *config, pim_profile *profile, pim_message *why)
{
    *profile = (pim_profile){0};
    TRY(apply_built_in(DEFAULT_PROFILE, profile, why));
    if (config->machine && *config->machine)
        TRY(apply_machine(config->machine, profile, why));
    if (config->override_count > 0 && !config->overrides)
        return FAIL(why, PIM_ERROR_ARGUMENT, "override_count is set, but overrides is NULL");
    for (size_t i = 0; i < config->override_count; i++)
        TRY(apply_override(config->overrides[i], profile, why));
    return PIM_OK;
}
