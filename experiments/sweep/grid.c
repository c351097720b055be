#include "experiments/sweep/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "experiments/measure/machine.h"
#include "experiments/measure/testbed.h"
#include "experiments/system/files.h"
#include "experiments/system/spelling.h"
#include "experiments/system/warning.h"
#include "experiments/workload/schedule.h"

/* ---- The fields to draw ---- */

short_text field_full_name(field f)
{
    return short_text_of("%s%s", f >= FIRST_HOST_FIELD ? "host." : "", result_fields[f].name);
}

static pim_error add_field(grid *g, short_text name, pim_message *why)
{
    spelling nearest = spelling_of(name.text);
    for (field f = 0; f < FIELD_COUNT; f++) {
        if (!spelling_offer(&nearest, field_full_name(f).text) &&
            strcmp(name.text, result_fields[f].name) != 0)
            continue;
        for (size_t i = 0; i < g->plotted_count; i++)
            if (g->plotted[i] == f)
                return PIM_OK;
        g->plotted[g->plotted_count++] = f;
        return PIM_OK;
    }
    pim_message valid = {""};
    for (field f = 0; f < FIELD_COUNT; f++)
        message_list_add(&valid, "", field_full_name(f).text);
    return FAIL(why, PIM_ERROR_ARGUMENT, "--y: there is no result field '%s'%s; the fields are %s",
                name.text, spelling_hint(&nearest).text, valid.text);
}

static pim_error read_fields(grid *g, pim_message *why)
{
    const text_list *lists = &g->user->plotted;
    for (size_t i = 0; i < lists->count; i++) {
        for (const char *name = lists->items[i]; *(name += strspn(name, ", "));) {
            size_t length = strcspn(name, ", ");
            TRY(add_field(g, short_text_of("%.*s", (int)length, name), why));
            name += length;
        }
    }
    if (lists->count > 0 && g->plotted_count == 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "--y is empty");
    if (g->plotted_count == 0)
        g->plotted[g->plotted_count++] = FIELD_THROUGHPUT;
    return PIM_OK;
}

/* ---- The dimensions ---- */

static bool is_also_fixed(const dimension *d, const settings *user)
{
    if (d->of)
        return d->of->type != OPTION_TEXTS && user->given[d->of - option_at(0)];
    for (size_t i = 0, length = strlen(d->name); i < user->overrides.count; i++)
        if (strncmp(user->overrides.items[i], d->name, length) == 0 &&
            user->overrides.items[i][length] == '=')
            return true;
    return false;
}

static pim_error add_dimension(grid *g, const char *text, pim_message *why)
{
    if (g->dimension_count == GRID_MAX_DIMENSIONS)
        return FAIL(why, PIM_ERROR_ARGUMENT, "a sweep varies %d things at most",
                    GRID_MAX_DIMENSIONS);
    dimension *added = &g->dimensions[g->dimension_count++];
    TRY(dimension_read(added, text, g->user, why));
    for (const dimension *earlier = g->dimensions; earlier < added; earlier++)
        if (strcmp(earlier->name, added->name) == 0)
            return FAIL(why, PIM_ERROR_ARGUMENT,
                        "%s is varied twice: list all its values in one --vary", added->name);
    if (is_also_fixed(added, g->user))
        warn_once("%s is varied, so the one value given for it has no effect", added->name);
    return PIM_OK;
}

static pim_error read_dimensions(grid *g, size_t *point_count, pim_message *why)
{
    if (g->user->varied.count == 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "a sweep needs --vary, as in --vary alpha=0,0.6,0.99");
    double points = 1;
    for (size_t i = 0; i < g->user->varied.count; i++) {
        TRY(add_dimension(g, g->user->varied.items[i], why));
        points *= (double)g->dimensions[i].count;
    }
    const dimension *x = &g->dimensions[0];
    if (points > GRID_MAX_POINTS)
        return FAIL(why, PIM_ERROR_ARGUMENT, "this sweep has %.0f points; the limit is %d", points,
                    GRID_MAX_POINTS);
    *point_count = (size_t)points;
    if (*point_count / x->count > CHART_MAX_NAMES)
        return FAIL(
            why, PIM_ERROR_ARGUMENT,
            "this sweep has %zu series; the limit is %d. Put the --vary with the most values first",
            *point_count / x->count, CHART_MAX_NAMES);
    if (isnan(x->values[0].number) && x->count > CHART_MAX_NAMES)
        return FAIL(why, PIM_ERROR_ARGUMENT, "the x axis has %zu names; the limit is %d", x->count,
                    CHART_MAX_NAMES);
    return PIM_OK;
}

const dimension_value *grid_value(const grid *g, size_t point_position, size_t dimension_position)
{
    for (size_t i = 0; i < dimension_position; i++)
        point_position /= g->dimensions[i].count;
    const dimension *d = &g->dimensions[dimension_position];
    return &d->values[point_position % d->count];
}

pim_message grid_label(const grid *g, size_t point_position, size_t first_dimension)
{
    pim_message label = {""};
    for (size_t i = first_dimension; i < g->dimension_count; i++) {
        const char *name = g->dimensions[i].name;
        bool speaks_for_itself =
            !strcmp(name, "index") || !strcmp(name, "op") || !strcmp(name, "set");
        message_list_add(&label, speaks_for_itself ? "" : short_text_of("%s ", name).text,
                         grid_value(g, point_position, i)->text);
    }
    return label;
}

/* ---- The points ---- */

static pim_error check_operations(const settings *s, pim_message *why)
{
    if (s->ops_from || s->ycsb)
        return PIM_OK;
    settings some = *s;
    some.batches = 100;
    schedule plan = schedule_of(&some);
    for (size_t i = 0; i < COUNT_OF(plan.total); i++)
        if (plan.total[i] && !testbed_implements(s->kind, plan.full[i].kind))
            return FAIL(why, PIM_ERROR_ARGUMENT, "the index %s has no %s", s->kind->name,
                        operation_name(plan.full[i].kind));
    return PIM_OK;
}

static pim_error check_machine(const settings *s, pim_message *why)
{
    settings small = *s;
    small.modules = 1;
    pim_machine *machine;
    TRY(machine_for(&small, s->keys, &machine, why));
    PIM_Close(machine);
    return PIM_OK;
}

static pim_error make_point(grid *g, size_t position, pim_message *why)
{
    settings *s = &g->points[position].s;
    TRY(options_copy(g->user, s, why));
    for (size_t i = 0; i < g->dimension_count; i++)
        TRY(dimension_apply(&g->dimensions[i], grid_value(g, position, i), s, why));
    TRY(settings_resolve(s, why));
    TRY(check_operations(s, why));
    TRY(check_machine(s, why));
    for (size_t i = 0; settings_input(s, i); i++)
        TRY(input_protect(settings_input(s, i), why));
    return PIM_OK;
}

pim_error grid_open(grid *g, const settings *user, pim_message *why)
{
    *g = (grid){.user = user};
    size_t count;
    TRY(read_dimensions(g, &count, why));
    TRY(read_fields(g, why));
    if (!(g->points = calloc(count, sizeof *g->points)))
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for %zu points", count);
    g->point_count = count;
    for (size_t i = 0; i < count; i++) {
        grid_point *made = &g->points[i];
        pim_message cause;
        made->label = grid_label(g, i, 0);
        pim_error error = make_point(g, i, &cause);
        if (error != PIM_OK)
            return FAIL(why, error, "%s (at %s)", cause.text, made->label.text);
    }
    for (size_t i = 0; i < count; i++) {
        settings *s = &g->points[i].s;
        options_warn_of_idle(s);
        s->trace = NULL;
        s->format = FORMAT_TABLE;
        s->profile_functions = s->quiet = false;
    }
    return PIM_OK;
}

void grid_free(grid *g)
{
    for (size_t i = 0; i < g->point_count; i++)
        options_free(&g->points[i].s);
    free(g->points);
    for (size_t i = 0; i < g->dimension_count; i++)
        dimension_free(&g->dimensions[i]);
}
