/* Keys, operations and YCSB traces as text.
 *
 *     Sales keys, March        titles: skipped, with a remark
 *     id,key,value             a header: may say which columns to read
 *     1,17,4                   the first row of data decides what the file holds
 *     2,x9,5                   from then on, a row that cannot be read is an error
 *
 * A damaged first row must not pass for a title, so only what is plainly no data is skipped.
 */
#include "experiments/input/reader.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "experiments/input/grouping.h"
#include "experiments/input/header.h"
#include "experiments/input/number.h"
#include "experiments/input/titles.h"
#include "experiments/input/trace.h"

typedef enum contents { UNDECIDED, KEYS, OPERATIONS, TRACE } contents;

typedef struct text {
    source base;
    contents holds;
    header names;
    bool has_header, has_values, has_one_column;
    size_t key_column;
    uint64_t rows;
    titles skipped;
    grouping digits;
    row cells;
} text;

static pim_error read_number(const text *t, const char *cell, uint64_t *number, pim_message *why)
{
    const char *cause = number_read(cell, number);
    return cause ? FAIL_AT_LINE(t->base.lines, why, "'%.60s' %s", cell, cause) : PIM_OK;
}

/* ---- Operations ---- */

static const char *operands_of(operation_kind kind)
{
    if (kind == OP_SCAN || kind == OP_SCAN_COUNT)
        return kind == OP_SCAN ? "LEFT RIGHT" : "START N";
    return operation_has_value(kind) ? "KEY VALUE" : "KEY";
}

static pim_error read_operation(const text *t, operation *op, pim_message *why)
{
    const row *r = &t->cells;
    if (!operation_named(r->cells[0], &op->kind))
        return FAIL_AT_LINE(t->base.lines, why,
                            "'%.60s' is not an operation: choose from get, update, predecessor, "
                            "insert, delete, scan, scan-count",
                            r->cells[0]);
    size_t wanted = operation_has_value(op->kind) ? 2 : 1;
    if (r->count - 1 != wanted)
        return FAIL_AT_LINE(t->base.lines, why, "expected '%s %s', but %zu field%s the name%s",
                            operation_name(op->kind), operands_of(op->kind), r->count - 1,
                            r->count == 2 ? " follows" : "s follow",
                            r->count - 1 > wanted && r->separator == ','
                                ? " (a comma splits fields, also in 1,234)"
                                : "");
    op->value = 0;
    TRY(read_number(t, r->cells[1], &op->key, why));
    return wanted == 2 ? read_number(t, r->cells[2], &op->value, why) : PIM_OK;
}

/* ---- Keys ---- */

/* An empty first cell must not turn a value into a key. Tabs may also just indent. */
static bool lacks_key(text *t)
{
    const row *r = &t->cells;
    if (t->names.selects)
        return false;
    if (t->rows == 0 && !t->has_header)
        t->key_column = r->columns[0];
    t->has_values |= r->count > 1;
    return r->columns[0] != t->key_column &&
           (r->separator != '\t' || (t->has_values && r->count == 1));
}

static pim_error read_key(text *t, operation *op, pim_message *why)
{
    const row *r = &t->cells;
    if (lacks_key(t))
        return FAIL_AT_LINE(t->base.lines, why,
                            "the row starts in column %zu, but the keys above are in column %zu",
                            r->columns[0] + 1, t->key_column + 1);
    *op = (operation){OP_INSERT, 0, t->rows};
    TRY(read_number(t, r->cells[0], &op->key, why));
    if (r->count > 1 && t->has_one_column)
        return FAIL_AT_LINE(t->base.lines, why,
                            "'%.30s%c%.30s' could be one number or two, but the header names one "
                            "column: write plain digits, or add 'value' to the header",
                            r->cells[0], r->spaced ? ' ' : r->separator, r->cells[1]);
    if (r->count > 2)
        return FAIL_AT_LINE(
            t->base.lines, why, "%zu fields, but a row is a key and perhaps a value: %s", r->count,
            could_be_one_number(r) ? "if this is one number, remove its commas or spaces"
                                   : "to pick two columns, name them key and value in a header");
    if (!t->names.selects)
        grouping_weigh_row(&t->digits, r, t->base.lines);
    t->base.tentative = grouping_is_in_doubt(&t->digits);
    return r->count == 2 ? read_number(t, r->cells[1], &op->value, why) : PIM_OK;
}

/* ---- Telling data from what surrounds it ---- */

/* The rules and the row count that database shells print around a table, and Markdown's fence. */
static bool is_decoration(const char *line)
{
    size_t digits = line[0] == '(' ? strspn(line + 1, "0123456789") : 0;
    if (digits > 0)
        return strcmp(line + 1 + digits, " rows)") == 0 || strcmp(line + 1 + digits, " row)") == 0;
    size_t length = strspn(line, "-=+|:* \t");
    return (!line[length] && length >= 3) || strncmp(line, "```", 3) == 0;
}

static contents contents_of_first_row(const text *t)
{
    const row *r = &t->cells;
    size_t numbers = 0;
    operation_kind kind;
    for (size_t i = 0; i < r->count; i++)
        numbers += number_is_meant(r->cells[i]);
    bool words_only = numbers == 0, short_row = r->count <= 3;
    /* An operation's name may also start a title, which has at least two more words. */
    if (operation_named(r->cells[0], &kind) &&
        (short_row || numbers + 2 >= r->count || number_is_meant(r->cells[1])))
        return OPERATIONS;
    if (number_is_meant(r->cells[0]) && (r->count <= 2 || r->separator || numbers > 1))
        return t->base.as_keys ? KEYS : OPERATIONS;
    /* A word and then numbers: a misspelt operation, or a damaged key beside its value. */
    if (!words_only && short_row && numbers == r->count - 1 && !number_is_meant(r->cells[0])) {
        if (!t->base.as_keys)
            return OPERATIONS;
        return (r->separator && r->tight) || is_damaged_data(r) ? KEYS : UNDECIDED;
    }
    if ((t->has_header && !(words_only && r->separator)) || is_damaged_data(r))
        return t->base.as_keys ? KEYS : OPERATIONS;
    return UNDECIDED;
}

static pim_error no_data(const text *t, pim_message *why)
{
    return FAIL(why, PIM_ERROR_INPUT, "%s:%" PRIu64 ": neither this line nor %s after it holds %s",
                pim_lines_name(t->base.lines), t->skipped.first[0].line,
                t->skipped.count > MAX_TITLE_LINES ? "the thousand" : "any",
                t->base.as_keys ? "a key, in decimal or 0x hex" : "an operation, such as 'get 17'");
}

static pim_error skip_title(text *t, title line, pim_message *why)
{
    titles_add(&t->skipped, line);
    if (!t->has_header)
        grouping_weigh_heading(&t->digits, &t->cells, false);
    return t->skipped.count > MAX_TITLE_LINES ? no_data(t, why) : PIM_OK;
}

/* A header may come again, where files were joined. */
static bool take_header(text *t)
{
    header names;
    if (!header_read(&t->cells, &names))
        return false;
    /* Among operations, an unknown name before the keys' is taken to be the operations'. */
    if (!t->base.as_keys && names.columns[COLUMN_OPERATION] == NO_COLUMN)
        names.columns[COLUMN_OPERATION] = names.columns[COLUMN_KEY] - 1;
    t->names = names;
    t->has_header = true;
    t->has_values = names.columns[COLUMN_VALUE] != NO_COLUMN;
    t->key_column = names.columns[COLUMN_KEY];
    t->has_one_column = t->cells.count == 1 && !names.separator;
    grouping_weigh_heading(&t->digits, &t->cells, true);
    return true;
}

/* A header's own cells may hold spaces, so one with a separator is split by that alone. */
static void split(text *t, char *line)
{
    char separator = '\0';
    if (t->names.selects)
        separator = t->names.separator;
    if (t->holds == UNDECIDED && !t->has_header && !strpbrk(line, "0123456789"))
        separator = line[strcspn(line, ",;\t|")];
    row *r = &t->cells;
    row_split(line, separator, r);
    /* A spreadsheet that holds each operation in one cell saves it in quotes. */
    if (r->count == 1 && !r->tight && !t->names.selects && !number_is_meant(r->cells[0]))
        row_split(r->cells[0], 0, r);
}

/* A column beside the keys that starts with a word is a note, not the values. */
static void check_guess(text *t)
{
    row *r = &t->cells;
    if (t->base.as_keys && r->count == 2 && !number_is_meant(r->cells[1]) &&
        number_is_meant(r->cells[0])) {
        t->names.columns[COLUMN_VALUE] = NO_COLUMN;
        r->count--;
    }
}

static pim_error read_line(text *t, char *line, operation *op, bool *found, pim_message *why)
{
    if (t->holds == UNDECIDED && trace_starts(line))
        t->holds = TRACE;
    if (t->holds == TRACE)
        return trace_read(t->base.lines, line, t->rows, op, found, why);
    if (is_decoration(line))
        return PIM_OK;
    row *r = &t->cells;
    title whole =
        t->holds == UNDECIDED ? title_of(pim_lines_number(t->base.lines), line) : (title){0};
    split(t, line);
    bool could_be_header = r->count > 0 && !is_digit(r->cells[r->count - 1][0]);
    if (r->count == 0 || (could_be_header && take_header(t)))
        return PIM_OK;
    if (t->names.selects && !header_select(&t->names, r))
        return FAIL_AT_LINE(t->base.lines, why, "the column of keys is empty");
    if (t->holds == UNDECIDED && t->names.value_guessed)
        check_guess(t);
    if (t->holds == UNDECIDED)
        t->holds = contents_of_first_row(t);
    if (t->holds == UNDECIDED)
        return skip_title(t, whole, why);
    *found = true;
    return t->holds == KEYS ? read_key(t, op, why) : read_operation(t, op, why);
}

static pim_error check_end(text *t, pim_message *why)
{
    TRY(grouping_conclude(&t->digits, &t->base.remark, why));
    return t->holds == UNDECIDED && t->skipped.count > 0 ? no_data(t, why) : PIM_OK;
}

static pim_error next_row(source *from, operation *op, bool *found, pim_message *why)
{
    text *t = (text *)from;
    for (*found = false; !*found;) {
        char *line;
        TRY(pim_lines_next(from->lines, &line, why));
        if (!line)
            return check_end(t, why);
        TRY(read_line(t, line, op, found, why));
    }
    if (t->rows++ == 0)
        titles_describe(&t->skipped, &from->remark);
    return PIM_OK;
}

pim_error text_create(source **made, pim_message *why)
{
    TRY(source_create(sizeof(text), made, why));
    (*made)->next = next_row;
    return PIM_OK;
}
