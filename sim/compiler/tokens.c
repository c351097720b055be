/* No flag gives RV32 a 64-bit long, so `long` becomes `long long`, in types, in literals and in the
 * names of builtins. */
#include "sim/compiler/tokens.h"

#include <ctype.h>
#include <pim_fail.h>
#include <string.h>

typedef struct token {
    const char *text;
    size_t length;
} token;

typedef struct rewriter {
    FILE *out;
    bool changed, in_system_header;
    const char *specifiers_end; /* of the run of type specifiers that is being copied */
    unsigned longs;             /* in that run */
    bool has_double;
    const char *both_longs_end; /* of a _Generic that has a case for `long long` */
} rewriter;

static bool is_word_character(char c)
{
    return isalnum((unsigned char)c) || c == '_' || c == '$' || (unsigned char)c > 127;
}

static bool is_number(const char *text)
{
    return isdigit((unsigned char)text[text[0] == '.']);
}

/* A word, a number, a quoted literal, a directive's line, or else one character. */
static token token_at(const char *text)
{
    const char *end = text;
    if (*text == '"' || *text == '\'') {
        for (end++; *end && *end != '\n' && *end != *text; end++)
            end += *end == '\\' && end[1];
        end += *end == *text;
    } else if (*text == '#') {
        end += strcspn(text, "\n");
    } else if (is_number(text)) {
        while (is_word_character(*end) || *end == '.' ||
               (*end == '\'' && is_word_character(end[1])) ||
               ((*end == '+' || *end == '-') && strchr("eEpP", end[-1])))
            end++;
    } else if (is_word_character(*text)) {
        while (is_word_character(*end))
            end++;
    } else if (*text) {
        end++;
    }
    return (token){text, (size_t)(end - text)};
}

static token next_token(token previous)
{
    token t = token_at(previous.text + previous.length);
    while (isspace((unsigned char)*t.text) || *t.text == '#')
        t = token_at(t.text + t.length);
    return t;
}

static bool is(token t, const char *text)
{
    return strlen(text) == t.length && memcmp(t.text, text, t.length) == 0;
}

static bool is_among(token t, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is(t, words[i]))
            return true;
    return false;
}

/* The parenthesis that closes the one after `t`. */
static token end_of_arguments(token t)
{
    int depth = 0;
    do {
        t = next_token(t);
        depth += is(t, "(") - is(t, ")");
    } while (depth > 0 && t.length > 0);
    return t;
}

/* `unsigned long const int long` is one type, so look at all its words before changing one. */
static void read_specifiers(rewriter *r, token t)
{
    static const char *const specifiers[] = {"long",     "double",     "int",      "signed",
                                             "unsigned", "__signed__", "const",    "__const",
                                             "volatile", "static",     "extern",   "register",
                                             "typedef",  "inline",     "_Complex", "_Atomic"};
    r->longs = 0;
    r->has_double = false;
    for (; is_among(t, specifiers, COUNT_OF(specifiers)) || is(t, "__attribute__");
         t = next_token(t)) {
        r->longs += is(t, "long");
        r->has_double |= is(t, "double");
        if (is(t, "__attribute__"))
            t = end_of_arguments(t);
    }
    r->specifiers_end = t.text;
    /* Two cases of one type are an error. Left narrow, the case for `long` is never chosen. */
    if (is(t, ":") && t.text < r->both_longs_end)
        r->longs = 2;
}

static void note_generic(rewriter *r, token t)
{
    const char *end = end_of_arguments(t).text;
    for (; t.text < end; t = next_token(t))
        if (is(t, "long") && is(next_token(t), "long"))
            r->both_longs_end = end;
}

static void rewrite_long(rewriter *r, token t)
{
    if (t.text >= r->specifiers_end)
        read_specifiers(r, t);
    if (r->has_double) {
        r->changed |= !r->in_system_header; /* stddef.h always has one, in max_align_t */
    } else {
        (void)fputs(r->longs == 1 ? "long long" : "long", r->out);
        r->changed |= r->longs == 1;
    }
}

static void rewrite_number(rewriter *r, token t)
{
    size_t digits = t.length;
    while (strchr("uUlL", t.text[digits - 1]))
        digits--;
    bool is_hexadecimal = t.length > 1 && tolower((unsigned char)t.text[1]) == 'x';
    bool is_floating = strcspn(t.text, is_hexadecimal ? ".pP" : ".eE") < digits;
    size_t ells = 0;
    for (size_t i = digits; i < t.length; i++)
        ells += tolower((unsigned char)t.text[i]) == 'l';
    size_t kept = ells == 1 ? digits : t.length;
    (void)fwrite(t.text, 1, kept, r->out);
    if (ells == 1 && !is_floating)
        (void)fputs(t.length - digits > 1 ? "ULL" : "LL", r->out);
    r->changed |= ells == 1;
}

static bool rewrite_builtin(rewriter *r, token t)
{
    static const char *const of_long[] = {
        "__builtin_clzl",           "__builtin_ctzl",           "__builtin_ffsl",
        "__builtin_clrsbl",         "__builtin_popcountl",      "__builtin_parityl",
        "__builtin_labs",           "__builtin_saddl_overflow", "__builtin_uaddl_overflow",
        "__builtin_ssubl_overflow", "__builtin_usubl_overflow", "__builtin_smull_overflow",
        "__builtin_umull_overflow", "__builtin_addcl",          "__builtin_subcl"};
    if (!is_among(t, of_long, COUNT_OF(of_long)))
        return false;
    size_t stem = t.length - (t.text[t.length - 1] == 'w' ? strlen("_overflow") : 0);
    stem -= is(t, "__builtin_labs") ? strlen("abs") : 0;
    (void)fprintf(r->out, "%.*sl%.*s", (int)stem, t.text, (int)(t.length - stem), t.text + stem);
    return r->changed = true;
}

/* clang drops no_sanitize unless that sanitizer is on, so it becomes an annotation. Returns the
 * last token that was replaced, which is empty if none was. */
static token rewrite_race_mark(rewriter *r, token t)
{
    token last = t;
    if (is(t, "no_sanitize") || is(t, "__no_sanitize__")) {
        last = end_of_arguments(t);
        if (!memmem(t.text, (size_t)(last.text - t.text), "\"thread\"", 8))
            return (token){t.text, 0};
    } else if (!is(t, "no_sanitize_thread") && !is(t, "__no_sanitize_thread__")) {
        return (token){t.text, 0};
    }
    (void)fputs("annotate(\"" RACY_ANNOTATION "\")", r->out);
    for (const char *at = t.text; at < last.text; at++)
        if (*at == '\n')
            (void)fputc('\n', r->out);
    r->changed = true;
    return last;
}

/* Returns the last token that it has dealt with. */
static token rewrite(rewriter *r, token t)
{
    if (*t.text == '#' && t.text[1] == ' ') {
        const char *flags = memrchr(t.text, '"', t.length);
        r->in_system_header = flags && memchr(flags, '3', (size_t)(t.text + t.length - flags));
    } else if (is(t, "_Generic")) {
        note_generic(r, t);
    } else if (is(t, "double") && t.text >= r->specifiers_end) {
        read_specifiers(r, t);
    }
    token mark = rewrite_race_mark(r, t);
    if (mark.length > 0)
        return mark;
    if (is(t, "long"))
        rewrite_long(r, t);
    else if (is_number(t.text))
        rewrite_number(r, t);
    else if (!rewrite_builtin(r, t))
        (void)fwrite(t.text, 1, t.length, r->out);
    return t;
}

bool rewrite_tokens(const char *text, FILE *out)
{
    rewriter r = {.out = out, .specifiers_end = text, .both_longs_end = text};
    for (token t = token_at(text); t.length > 0; t = token_at(t.text + t.length))
        t = rewrite(&r, t);
    return r.changed;
}
