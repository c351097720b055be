#include "experiments/input/grouping.h"

#include <inttypes.h>
#include <pim_fail.h>

#include "experiments/input/remark.h"

bool could_be_one_number(const row *cells)
{
    if ((cells->separator != ',' && !cells->spaced) || !cells->tight || cells->cells[0][0] == '0')
        return false;
    for (size_t i = 0; i < cells->count; i++) {
        size_t digits = strspn(cells->cells[i], "0123456789");
        if (cells->cells[i][digits] || digits > 3 || (i > 0 && digits < 3))
            return false;
    }
    return cells->count > 1;
}

void grouping_weigh_heading(grouping *seen, const row *cells, bool is_header)
{
    bool has_two_columns = cells->count == 2 && (is_header || cells->tight);
    if (!seen->comma.doubt.text[0])
        seen->comma.separates = has_two_columns && cells->separator == ',';
    if (!seen->space.doubt.text[0])
        seen->space.separates = has_two_columns && is_header && cells->spaced;
    seen->spaces_group = cells->count == 1 || (is_header && !cells->spaced);
}

void grouping_weigh_row(grouping *seen, const row *cells, const pim_lines *lines)
{
    bool is_spaced_pair = cells->count == 2 && cells->spaced;
    seen->spaces_group |= !is_spaced_pair || cells->cells[1][0] == '0';
    if (!is_spaced_pair && (cells->count != 2 || cells->separator != ','))
        return;
    mark_evidence *mark = is_spaced_pair ? &seen->space : &seen->comma;
    mark->separates = mark->separates || !could_be_one_number(cells);
    if (!mark->separates && !mark->doubt.text[0])
        pim_explain(&mark->doubt, "%s:%" PRIu64 ": '%s%c%s' could be one number or two",
                    pim_lines_name(lines), pim_lines_number(lines), cells->cells[0],
                    is_spaced_pair ? ' ' : ',', cells->cells[1]);
}

static bool is_in_doubt(const mark_evidence *mark)
{
    return !mark->separates && mark->doubt.text[0];
}

bool grouping_is_in_doubt(const grouping *seen)
{
    return is_in_doubt(&seen->comma) || is_in_doubt(&seen->space);
}

pim_error grouping_conclude(const grouping *seen, pim_message *remark, pim_message *why)
{
    if (is_in_doubt(&seen->comma))
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: remove the commas, or put the header key,value above the data",
                    seen->comma.doubt.text);
    if (is_in_doubt(&seen->space) && seen->spaces_group)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: remove the spaces, or put the header 'key value' above the data",
                    seen->space.doubt.text);
    if (is_in_doubt(&seen->space))
        REMARK_BEGIN(remark,
                     "each row was read as a key and a value, but could be one number with "
                     "spaces in it: if so remove them, and if not add the header 'key value'");
    return PIM_OK;
}
