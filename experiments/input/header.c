#include "experiments/input/header.h"

#include <pim_fail.h>
#include <string.h>
#include <strings.h>

#include "experiments/input/number.h"

static column_role role_named(const char *name)
{
    static const struct {
        const char *name;
        column_role role;
    } roles[] = {
        {"op", COLUMN_OPERATION}, {"operation", COLUMN_OPERATION}, {"key", COLUMN_KEY},
        {"keys", COLUMN_KEY},     {"value", COLUMN_VALUE},         {"values", COLUMN_VALUE},
        {"val", COLUMN_VALUE},
    };
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (strcasecmp(name, roles[i].name) == 0)
            return roles[i].role;
    return COLUMN_ROLES;
}

bool header_read(const row *cells, header *found)
{
    header h = {{NO_COLUMN, NO_COLUMN, NO_COLUMN}, cells->separator, false, false};
    size_t named = 0;
    column_role previous = COLUMN_OPERATION;
    for (size_t i = 0; i < cells->count; i++) {
        column_role role = role_named(cells->cells[i]);
        if (number_is_meant(cells->cells[i]) && i == 0)
            return false;
        /* A last column, just after the keys, may hold the values whatever its name. */
        h.value_guessed = role == COLUMN_ROLES && previous == COLUMN_KEY && h.separator &&
                          i + 1 == cells->count && h.columns[COLUMN_VALUE] == NO_COLUMN;
        if (h.value_guessed)
            role = COLUMN_VALUE;
        if (role != COLUMN_ROLES && h.columns[role] == NO_COLUMN) {
            h.columns[role] = cells->columns[i];
            named++;
        }
        h.selects |= role < previous || cells->columns[i] != i;
        previous = role;
    }
    h.selects |= named < cells->count || h.value_guessed;
    /* Words split by spaces alone are more likely a title, such as "Primary key export". */
    if (h.columns[COLUMN_KEY] == NO_COLUMN || (!h.separator && named < cells->count))
        return false;
    *found = h;
    return true;
}

static char *without_comment(char *cell)
{
    char *comment = strstr(cell, " #");
    while (comment && comment > cell && comment[-1] == ' ')
        comment--;
    if (comment)
        *comment = '\0';
    return cell;
}

bool header_select(const header *names, row *cells)
{
    char *picked[COLUMN_ROLES];
    for (size_t role = 0; role < COLUMN_ROLES; role++)
        picked[role] = row_cell(cells, names->columns[role]);
    cells->count = 0;
    for (size_t role = 0; role < COLUMN_ROLES; role++)
        if (picked[role])
            cells->cells[cells->count++] = without_comment(picked[role]);
    return picked[COLUMN_KEY] != NULL;
}
