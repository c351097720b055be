#include "experiments/figures/sweep.h"

#include "experiments/command/options.h"
#include "experiments/measure/machine.h"
#include "experiments/workload/schedule.h"
#include "model_checksum.h"

#include <errno.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool share_a_build(const settings *a, const settings *b)
{
    return a->kind == b->kind && a->fanout == b->fanout && a->threshold == b->threshold &&
           a->no_shadow == b->no_shadow && a->lazy_shadow == b->lazy_shadow &&
           a->modules == b->modules && a->keys == b->keys && a->seed == b->seed &&
           a->text.count == b->text.count && a->to_scale == b->to_scale;
}

static point *add_point(sweep *w, const settings *s, char *words)
{
    point **grown = reallocarray(w->points, w->count + 1, sizeof(point *));
    if (grown)
        w->points = grown;
    point *added = grown ? malloc(sizeof *added) : NULL;
    if (!added) {
        free(words);
        return NULL;
    }
    *added = (point){.s = *s, .words = words, .arrival = w->count, .serial = results_absent()};
    size_t sibling = w->builds_each ? w->count : 0;
    while (sibling < w->count && !share_a_build(&w->points[sibling]->s, s))
        sibling++;
    added->job = sibling < w->count ? w->points[sibling]->job : w->job_count++;
    return w->points[w->count++] = added;
}

point *sweep_point(sweep *w, const settings *s)
{
    char *words = options_as_words("run", COMMAND_RUN, s);
    if (!words)
        return NULL;
    for (size_t i = 0; i < w->count; i++) {
        if (strcmp(w->points[i]->words, words) == 0) {
            free(words);
            return w->points[i];
        }
    }
    return add_point(w, s, words);
}

void sweep_free(sweep *w)
{
    for (size_t i = 0; i < w->count; i++) {
        free(w->points[i]->words);
        free(w->points[i]->module_bytes);
        free(w->points[i]);
    }
    free(w->points);
}

/* ---- Order and keys ---- */

static int stage_of(const settings *s)
{
    if (s->mix != MIX_NONE)
        return 1;
    return s->op == OP_DELETE ? 2 : op_is_change(s->op);
}

static int compare_points(const void *first, const void *second)
{
    const point *a = *(point *const *)first, *b = *(point *const *)second;
    if (a->job != b->job)
        return a->job < b->job ? -1 : 1;
    if (stage_of(&a->s) != stage_of(&b->s))
        return stage_of(&a->s) - stage_of(&b->s);
    return a->arrival < b->arrival ? -1 : 1;
}

static void absorb(uint64_t *key, const void *data, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++)
        *key = mix64(*key + ((const unsigned char *)data)[i] + 1);
}

static pim_error absorb_profile(uint64_t *key, const settings *s, pim_message *why)
{
    pim_machine *machine;
    TRY(machine_for_profile(s, &machine, why));
    pim_constant constant;
    for (size_t i = 0; PIM_ProfileEntry(machine, i, &constant); i++)
        absorb(key, &constant.value, sizeof constant.value);
    PIM_Close(machine);
    return PIM_OK;
}

static pim_error absorb_index(uint64_t *key, const settings *s, pim_message *why)
{
    const char *compiler = machine_compiler(s);
    if (compiler)
        absorb(key, compiler, strlen(compiler));
    if (!settings_index_is_file(s->index))
        return PIM_OK;
    FILE *file = fopen(s->index, "rb");
    if (!file)
        return FAIL(why, PIM_ERROR_INPUT, "%s: %s", s->index, strerror(errno));
    unsigned char buffer[BUFSIZ];
    for (size_t got; (got = fread(buffer, 1, sizeof buffer, file)) > 0;)
        absorb(key, buffer, got);
    fclose(file);
    return PIM_OK;
}

/* A file can be huge, so its size and its time of change stand for its contents. */
static pim_error absorb_inputs(uint64_t *key, const settings *s, pim_message *why)
{
    const char *path;
    for (size_t i = 0; (path = settings_input(s, i)); i++) {
        struct stat status = {0};
        if (path == s->machine)
            continue;
        if (strcmp(path, "-") != 0 && (stat(path, &status) != 0 || access(path, R_OK) != 0))
            return FAIL(why, PIM_ERROR_INPUT, "%s: %s", path, strerror(errno));
        if (!S_ISREG(status.st_mode))
            return FAIL(why, PIM_ERROR_INPUT,
                        "%s: an input is read once for each job, so it must be a regular file",
                        path);
        absorb(key, &status.st_size, sizeof status.st_size);
        absorb(key, &status.st_mtim, sizeof status.st_mtim);
    }
    return PIM_OK;
}

static pim_error make_room_for_modules(point *p, pim_message *why)
{
    if (!(p->module_bytes = calloc(2 * p->s.modules, sizeof(uint64_t))))
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the modules' loads");
    p->module_cycles = p->module_bytes + p->s.modules;
    return PIM_OK;
}

pim_error sweep_arrange(sweep *w, pim_message *why)
{
    if (w->count == 0)
        return PIM_OK;
    qsort(w->points, w->count, sizeof(point *), compare_points);
    uint64_t common = 0, key = 0;
    absorb(&common, PIM_VERSION MODEL_CHECKSUM, sizeof PIM_VERSION MODEL_CHECKSUM);
    for (size_t i = 0; i < w->count; i++) {
        point *p = w->points[i];
        if (i == 0 || p->job != w->points[i - 1]->job) {
            key = common;
            TRY(absorb_profile(&key, &p->s, why));
            TRY(absorb_inputs(&key, &p->s, why));
            TRY(absorb_index(&key, &p->s, why));
        }
        absorb(&key, p->words, strlen(p->words) + 1);
        p->key = key;
        if (p->wants_modules)
            TRY(make_room_for_modules(p, why));
        point_read(p, w->folder);
    }
    return PIM_OK;
}

job sweep_job(const sweep *w, size_t position)
{
    size_t first = 0;
    while (w->points[first]->job != position)
        first++;
    job j = {w->points + first, 0};
    for (size_t i = first; i < w->count && w->points[i]->job == position; i++)
        if (w->points[i]->wanted && !w->points[i]->finished)
            j.count = i - first + 1;
    return j;
}
