#include "experiments/input/row.h"

#include <pim_fail.h>
#include <string.h>

static bool is_separator(char c, char separator)
{
    return separator ? c == separator : c == ',' || c == '\t' || c == ';' || c == '|';
}

/* A spreadsheet's error in a cell is a lost number, not a comment. */
static bool is_comment(const char *at)
{
    static const char *const errors[] = {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!"};
    for (size_t i = 0; *at == '#' && i < COUNT_OF(errors); i++)
        if (strncmp(at, errors[i], strlen(errors[i])) == 0)
            return false;
    return *at == '#';
}

/* In a table with named columns, a # inside a cell is part of some other column's text. */
static inline bool ends_cell(const char *at, char separator)
{
    if (*at >= '0' && *at <= '9')
        return false;
    return !*at || is_separator(*at, separator) || (!separator && (*at == ' ' || is_comment(at)));
}

/* The quote that closes the cell which opens at `at`, or NULL. A doubled quote is text. */
static char *closing_quote(char *at, char separator)
{
    char quote = *at;
    if (quote != '"' && quote != '\'')
        return NULL;
    for (at = strchr(at + 1, quote); at && at[1] == quote;)
        at = strchr(at + 2, quote);
    return at && (at[1] == ' ' || ends_cell(at + 1, separator)) ? at : NULL;
}

/* Sets the bounds of the cell's text, and returns what follows the cell. */
static char *find_cell(char *at, char separator, char **start, char **end)
{
    /* Spreadsheets keep a long number's digits when it is written ="123" or '123. */
    at += at[0] == '=' && at[1] == '"';
    char *quote = closing_quote(at, separator);
    *start = at + (quote || *at == '\'');
    if (quote) {
        *end = quote;
        return quote + 1;
    }
    for (*end = *start; !ends_cell(*end, separator);)
        ++*end;
    return *end;
}

static char *skip_spaces(char *at)
{
    while (*at == ' ')
        at++;
    return at;
}

void row_split(char *line, char separator, row *cells)
{
    cells->count = 0;
    cells->separator = 0;
    cells->spaced = false;
    cells->tight = true;
    char *at = skip_spaces(line);
    for (size_t column = 0;
         *at && (!is_comment(at) || (separator && column > 0)) && cells->count < ROW_MAX_CELLS;
         column++) {
        char *start, *end, *after = skip_spaces(find_cell(at, separator, &start, &end));
        bool separated = is_separator(*after, separator), last = !*after || is_comment(after);
        if (separated && !cells->separator)
            cells->separator = *after;
        cells->spaced |= !separated && !last;
        char *next = skip_spaces(after + separated);
        cells->tight &= start == at && (last || next == end + 1);

        start = skip_spaces(start);
        while (end > start && end[-1] == ' ')
            end--;
        if (end > start) {
            if (is_comment(start) && cells->count == 0)
                return; /* a comment that a spreadsheet has quoted */
            *end = '\0';
            cells->cells[cells->count] = start;
            cells->columns[cells->count++] = column;
        }
        if (last)
            return;
        at = next;
    }
}

char *row_cell(const row *cells, size_t column)
{
    for (size_t i = 0; i < cells->count; i++)
        if (cells->columns[i] == column)
            return cells->cells[i];
    return NULL;
}
