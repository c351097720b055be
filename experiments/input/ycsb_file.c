/* YCSB's workload files, which are Java properties. */
#include "experiments/input/ycsb.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "experiments/input/number.h"
#include "experiments/input/remark.h"
#include "experiments/system/warning.h"

#define BLANKS " \t"
#define NOT_GIVEN UINT64_MAX
#define QUOTES "\"'"

typedef enum value_type {
    COUNT,
    WEIGHT,
    FRACTION,
    EXPONENT,
    DISTRIBUTION,
    SCAN_DISTRIBUTION,
    ORDER
} value_type;

typedef struct property {
    const char *name;
    value_type type;
    size_t offset;
} property;

#define AT(member) offsetof(ycsb_workload, member)

static const property properties[] = {
    {"recordcount", COUNT, AT(record_count)},
    {"operationcount", COUNT, AT(operation_count)},
    {"readproportion", WEIGHT, AT(weights[YCSB_READ])},
    {"updateproportion", WEIGHT, AT(weights[YCSB_UPDATE])},
    {"insertproportion", WEIGHT, AT(weights[YCSB_INSERT])},
    {"scanproportion", WEIGHT, AT(weights[YCSB_SCAN])},
    {"readmodifywriteproportion", WEIGHT, AT(weights[YCSB_READ_MODIFY_WRITE])},
    {"requestdistribution", DISTRIBUTION, AT(distribution)},
    {"hotspotdatafraction", FRACTION, AT(hot_data_fraction)},
    {"hotspotopnfraction", FRACTION, AT(hot_operation_fraction)},
    {"minscanlength", COUNT, AT(min_scan_length)},
    {"maxscanlength", COUNT, AT(max_scan_length)},
    {"scanlengthdistribution", SCAN_DISTRIBUTION, AT(scan_length_distribution)},
    {"insertorder", ORDER, AT(ordered)},
    {"insertstart", COUNT, AT(insert_start)},
    {"insertcount", COUNT, AT(insert_count)},
    {"deleteproportion", WEIGHT, AT(weights[YCSB_DELETE])},
    {"zipfian_const", EXPONENT, AT(zipfian_constant)},
};

/* The starts of the names that are about fields, tables, threads, the database or the report. */
static const char *const harmless[] = {
    "field",          "minfieldlength", "readallfields",
    "writeallfields", "dataintegrity",  "table",
    "columnfamily",   "thread",         "db",
    "host",           "port",           "measurement",
    "export",         "status",         "label",
    "reportlatency",  "latencytracked", "core_workload_insertion_retry"};

/* A name with a dot belongs to a database's binding or to the report, unless it holds one of these.
 */
static const char *const telling[] = {"zipf",        "exponential",    "hotspot",
                                      "skew",        "proportion",     "distribution",
                                      "recordcount", "operationcount", "limit"};

static const ycsb_workload defaults = {
    .weights = {[YCSB_READ] = 0.95, [YCSB_UPDATE] = 0.05},
    .insert_count = NOT_GIVEN,
    .zipfian_constant = YCSB_ZIPFIAN_CONSTANT,
    .hot_data_fraction = 0.2,
    .hot_operation_fraction = 0.8,
    .min_scan_length = 1,
    .max_scan_length = 1000,
};

/* The position of `value` in a list such as "a, b, c". Returns NULL, or else `refusal`, which ends
 * in that list after a colon. */
static const char *read_choice(const char *value, const char *refusal, unsigned *position)
{
    const char *name = strchr(refusal, ':');
    for (*position = 0; *name; ++*position) {
        name += 2;
        size_t length = strcspn(name, ",");
        if (strlen(value) == length && strncasecmp(value, name, length) == 0)
            return NULL;
        name += length;
    }
    return refusal;
}

static const char *read_real(const char *value, double most, double *real)
{
    char *end;
    *real = strtod(value, &end);
    if (*end == ',')
        return "has a comma: write a decimal point, as in 0.5";
    if (end == value || *end || !isfinite(*real) || *real < 0)
        return "is not a number of at least 0";
    return *real > most ? "is too large" : NULL;
}

/* Returns NULL or the cause. */
static const char *read_value(value_type type, const char *value, void *member)
{
    const double most_weight = 1e18, most_exponent = 100;
    const char *cause = NULL;
    unsigned position;
    switch (type) {
    case COUNT:
        return value[0] == '-' ? "is negative" : number_read(value, member);
    case WEIGHT:
    case FRACTION:
        return read_real(value, type == WEIGHT ? most_weight : 1, member);
    case EXPONENT:
        return read_real(value, most_exponent, member);
    case DISTRIBUTION:
    case SCAN_DISTRIBUTION:
        cause = read_choice(value,
                            type == DISTRIBUTION
                                ? "is not one of: uniform, zipfian, latest, hotspot, sequential"
                                : "is not one of: uniform, zipfian",
                            &position);
        *(ycsb_distribution *)member = cause ? YCSB_UNIFORM : (ycsb_distribution)position;
        break;
    case ORDER:
        cause = read_choice(value, "is not one of: hashed, ordered", &position);
        *(bool *)member = position == 1;
        break;
    }
    return cause;
}

/* Whether one letter added, dropped or changed, or two swapped, would give `name`. */
static bool is_near(const char *text, const char *name)
{
    while (*text && tolower((unsigned char)*text) == *name)
        text++, name++;
    if (!*text || !*name)
        return strlen(text) + strlen(name) <= 1;
    bool swapped = text[0] == name[1] && text[1] == name[0];
    return strcasecmp(text + 1, name) == 0 || strcasecmp(text, name + 1) == 0 ||
           strcasecmp(text + 1, name + 1) == 0 || (swapped && strcasecmp(text + 2, name + 2) == 0);
}

/* Splits `name=value`, `name: value` or `name value`, each part perhaps in quotes. */
static void split_property(char *line, char **name, char **value)
{
    *name = line + strspn(line, BLANKS QUOTES);
    char *end = *name + strcspn(*name, BLANKS QUOTES "=:,;");
    *value = end + strspn(end, BLANKS QUOTES "=:,;");
    *end = '\0';
    end = *value + strcspn(*value, "#");
    while (end > *value && strchr(BLANKS QUOTES ",;", end[-1]))
        end--;
    *end = '\0';
}

static bool is_harmless(const char *name, const char *value)
{
    if (strcasecmp(name, "workload") == 0)
        return strstr(value, "CoreWorkload");
    for (size_t i = 0; i < COUNT_OF(harmless); i++)
        if (strncasecmp(name, harmless[i], strlen(harmless[i])) == 0)
            return true;
    for (size_t i = 0; i < COUNT_OF(telling); i++)
        if (strcasestr(name, telling[i]))
            return false;
    return !*name || strchr(name, '.');
}

static void remark_on_ignored(const pim_lines *lines, const char *name, pim_message *remark)
{
    REMARK_EXTEND(remark, "%s%.60s (line %" PRIu64 ")",
                  remark->text[0]
                      ? ", "
                      : "ignored what is not supported, and may change the workload in YCSB: ",
                  name, pim_lines_number(lines));
}

/* YCSB has many properties that do not apply here, so an unknown name is an error only where it is
 * a slip for one of YCSB's own, whose default would otherwise apply. */
static pim_error read_property(const pim_lines *lines, char *line, ycsb_workload *workload,
                               bool *any_known, pim_message *why)
{
    char *name, *value;
    split_property(line, &name, &value);
    if (*name == '#' || *name == '!')
        return PIM_OK;
    *any_known |= strcasecmp(name, "workload") == 0 && strstr(value, "CoreWorkload");
    for (const property *p = properties; p < properties + COUNT_OF(properties); p++) {
        if (strcasecmp(name, p->name) == 0) {
            *any_known = true;
            const char *cause = read_value(p->type, value, (char *)workload + p->offset);
            return cause ? FAIL_AT_LINE(lines, why, "%s: '%.60s' %s", p->name, value, cause)
                         : PIM_OK;
        }
        if (p->type != EXPONENT && is_near(name, p->name))
            return FAIL_AT_LINE(lines, why, "'%s' is not a property: did you mean %s?", name,
                                p->name);
    }
    if (!is_harmless(name, value))
        remark_on_ignored(lines, name, &workload->remark);
    return PIM_OK;
}

static pim_error check(const char *name, const ycsb_workload *w, pim_message *why)
{
    if (ycsb_total_weight(w) <= 0)
        return FAIL(why, PIM_ERROR_INPUT, "%s: every proportion is 0", name);
    if (w->min_scan_length > w->max_scan_length || w->max_scan_length > YCSB_MAX_SCAN_LENGTH)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: maxscanlength is %" PRIu64 ", but must be from minscanlength (%" PRIu64
                    ") to %d",
                    name, w->max_scan_length, w->min_scan_length, YCSB_MAX_SCAN_LENGTH);
    if (w->record_count &&
        (w->insert_start >= w->record_count || w->insert_count > w->record_count - w->insert_start))
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s: insertstart (%" PRIu64 ") must be below recordcount (%" PRIu64
                    "), and insertcount at most their difference",
                    name, w->insert_start, w->record_count);
    return PIM_OK;
}

static pim_error complete(const char *name, ycsb_workload *w, pim_message *why)
{
    if (w->zipfian_constant != YCSB_ZIPFIAN_CONSTANT && w->distribution != YCSB_ZIPFIAN)
        REMARK_BEGIN(&w->remark, "zipfian_const applies only to requestdistribution=zipfian");
    if (w->insert_count == 0)
        return FAIL(why, PIM_ERROR_INPUT, "%s: insertcount is 0, so no record would be loaded",
                    name);
    if (w->insert_count == NOT_GIVEN)
        w->insert_count = 0;
    else if (!w->record_count)
        ycsb_set_loaded(w, w->insert_count);
    return PIM_OK;
}

pim_error ycsb_parse(pim_lines *lines, ycsb_workload *workload, pim_message *why)
{
    bool any_known = false;
    *workload = defaults;
    for (;;) {
        char *line;
        TRY(pim_lines_next(lines, &line, why));
        if (!line)
            break;
        TRY(read_property(lines, line, workload, &any_known, why));
    }
    if (!any_known)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s is not a YCSB workload file: it sets no property such as recordcount",
                    pim_lines_name(lines));
    TRY(complete(pim_lines_name(lines), workload, why));
    return check(pim_lines_name(lines), workload, why);
}

pim_error ycsb_read(const char *path, ycsb_workload *workload, pim_message *why)
{
    pim_lines *lines;
    TRY(pim_lines_open(path, &lines, why));
    pim_error error = ycsb_parse(lines, workload, why);
    if (error == PIM_OK && workload->remark.text[0])
        warn_once("%s: %s", pim_lines_name(lines), workload->remark.text);
    pim_lines_close(lines);
    return error;
}
