/* The paper's Wikipedia workload: a key for each word of each document.
 *
 *     63  62       38  37        23  22           0
 *     | 0 | 5 letters | word's hash | document's id |
 *
 * So keys keep both skews of a language: some words are frequent, and so are some prefixes.
 */
#include "experiments/input/reader.h"

#include <pim_random.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "experiments/input/gunzip.h"

enum { PREFIX_LETTERS = 5, LETTER_BITS = 5, HASH_BITS = 15, DOCUMENT_BITS = 23 };

typedef struct corpus {
    source base;
    const char *const *paths; /* of the files yet to open */
    size_t path_count;
    gunzip unpacker;
    const char *rest;   /* of the current line, or NULL */
    bool tagged;        /* inside <doc>, where a blank line does not end the document */
    bool document_open; /* a word has been given since the last document ended */
    uint64_t documents, words;
} corpus;

/* From 1 for a to 26 for z, in either case; 0 for anything else. */
static unsigned letter_code(char c)
{
    unsigned code = ((unsigned char)c | 0x20u) - 'a';
    return code < 26 ? code + 1 : 0;
}

/* Reads the word at *text, and moves past it. */
static uint64_t word_bits(const char **text)
{
    uint64_t prefix = 0, hash = 0;
    size_t length = 0;
    for (unsigned code; (code = letter_code(**text)) != 0; ++*text, length++) {
        if (length < PREFIX_LETTERS)
            prefix |= (uint64_t)code << (LETTER_BITS * (PREFIX_LETTERS - 1 - length));
        hash = mix64(hash + code);
    }
    return prefix << HASH_BITS | hash >> (64 - HASH_BITS);
}

static void start_line(corpus *c, const char *line)
{
    line += strspn(line, " \t");
    bool opens = strncasecmp(line, "<doc ", 5) == 0 || strncasecmp(line, "<doc>", 5) == 0;
    bool closes = strncasecmp(line, "</doc>", 6) == 0;
    if (opens || closes)
        c->tagged = opens;
    if (opens || closes || (!*line && !c->tagged))
        c->document_open = false;
    c->rest = opens || closes ? NULL : line;
}

static pim_error start_file(corpus *c, pim_file *file, pim_message *why)
{
    TRY(pim_lines_open_file(file, &c->base.lines, why));
    pim_lines_wrap(c->base.lines);
    c->tagged = c->document_open = false;
    return PIM_OK;
}

static pim_error open_next_file(corpus *c, pim_message *why)
{
    const char *path = *c->paths++, *ending = strrchr(path, '.');
    c->path_count--;
    pim_file *file;
    if (ending && strcmp(ending, ".dz") == 0)
        TRY(gunzip_start(&c->unpacker, path, &file, why));
    else
        TRY(pim_file_open(path, &file, why));
    return start_file(c, file, why);
}

/* At the end of a file, closes it. */
static pim_error advance_line(corpus *c, pim_message *why)
{
    if (!c->base.lines)
        TRY(open_next_file(c, why));
    char *line;
    c->rest = NULL;
    TRY(pim_lines_next(c->base.lines, &line, why));
    if (line) {
        start_line(c, line);
        return PIM_OK;
    }
    pim_lines_close(c->base.lines);
    c->base.lines = NULL;
    return gunzip_finish(&c->unpacker, why);
}

static bool find_word(corpus *c)
{
    while (c->rest && *c->rest && !letter_code(*c->rest))
        c->rest++;
    return c->rest && *c->rest;
}

static pim_error next_word(source *from, operation *op, bool *found, pim_message *why)
{
    corpus *c = (corpus *)from;
    while (!(*found = find_word(c))) {
        if (!from->lines && c->path_count == 0)
            return PIM_OK;
        TRY(advance_line(c, why));
    }
    c->documents += !c->document_open;
    c->document_open = true;
    if (c->documents > (uint64_t)1 << DOCUMENT_BITS)
        return FAIL_AT_LINE(from->lines, why,
                            "more than %d documents, which is all that a key's %d bits can number",
                            1 << DOCUMENT_BITS, DOCUMENT_BITS);
    *op = (operation){OP_INSERT, word_bits(&c->rest) << DOCUMENT_BITS | (c->documents - 1),
                      mix64(++c->words)};
    return PIM_OK;
}

static void release(source *from)
{
    (void)gunzip_finish(&((corpus *)from)->unpacker, NULL);
}

/* So that a mistake in the last name does not show only after hours of reading. */
static pim_error check_paths(const char *const *paths, size_t path_count, pim_message *why)
{
    for (size_t i = 0; i < path_count; i++) {
        struct stat status;
        pim_file *file;
        if (stat(paths[i], &status) == 0 && S_ISFIFO(status.st_mode))
            continue; /* its writer would not survive the close */
        TRY(pim_file_open(paths[i], &file, why));
        pim_file_close(file);
    }
    return PIM_OK;
}

pim_error source_open_corpus(const char *const *paths, size_t path_count, source **opened,
                             pim_message *why)
{
    *opened = NULL;
    TRY(check_paths(paths, path_count, why));
    TRY(source_create(sizeof(corpus), opened, why));
    corpus *c = (corpus *)*opened;
    c->base.next = next_word;
    c->base.release = release;
    c->paths = paths;
    c->path_count = path_count;
    return PIM_OK;
}

pim_error corpus_open_file(pim_file *file, source **opened, pim_message *why)
{
    pim_error error = source_open_corpus(NULL, 0, opened, why);
    if (error != PIM_OK) {
        pim_file_close(file);
        return error;
    }
    error = start_file((corpus *)*opened, file, why);
    if (error != PIM_OK) {
        source_close(*opened);
        *opened = NULL;
    }
    return error;
}
