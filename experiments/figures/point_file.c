/* A kept point: a text file named by its key.
 *
 *     pimtree-point 1
 *     run --index range --alpha 0.4 ...
 *     out_of_memory 0
 *     loaded_keys 50000000
 *     operations 4000000                 then each other field, and each module's load if wanted
 *     end
 */
#include "experiments/command/options.h"
#include "experiments/figures/sweep.h"
#include "experiments/system/files.h"

#include <inttypes.h>
#include <math.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_LINE "pimtree-point 1\n"

static pim_error path_of(const point *p, const char *folder, file_path *path, pim_message *why)
{
    return path_format(path, why, "%s/%016" PRIx64 ".txt", folder, p->key);
}

static size_t load_count(const point *p)
{
    return p->wants_modules ? 2 * p->s.modules : 0;
}

static const char *load_name(const point *p, size_t load)
{
    return load < p->s.modules ? "module_bytes" : "module_cycles";
}

static void write_value(FILE *out, const char *name, double value)
{
    fprintf(out, "%s %s\n", name, isnan(value) ? "nan" : real_as_text(value).text);
}

pim_error point_write(const point *p, const char *folder, pim_message *why)
{
    file_path path;
    TRY(path_of(p, folder, &path, why));
    draft file;
    TRY(draft_open(&file, path.text, why));
    fprintf(file.stream, FIRST_LINE "%s\n", p->words);
    write_value(file.stream, "out_of_memory", p->out_of_memory);
    write_value(file.stream, "loaded_keys", (double)p->loaded_keys);
    for (size_t f = 0; f < FIELD_COUNT; f++)
        write_value(file.stream, result_fields[f].name, p->serial.of[f]);
    write_value(file.stream, "could_overlap_s", p->serial.could_overlap_s);
    for (size_t i = 0; i < load_count(p); i++)
        write_value(file.stream, load_name(p, i), (double)p->module_bytes[i]);
    fputs("end\n", file.stream);
    return draft_finish(&file, PIM_OK, why);
}

static bool read_exactly(FILE *in, const char *text)
{
    for (; *text; text++)
        if (getc(in) != (unsigned char)*text)
            return false;
    return true;
}

static bool read_value(FILE *in, const char *name, double *value)
{
    char rest[64], *end;
    if (!read_exactly(in, name) || !fgets(rest, sizeof rest, in))
        return false;
    *value = strtod(rest, &end);
    return end != rest && *end == '\n';
}

static bool read_contents(FILE *in, point *p)
{
    results kept;
    double out_of_memory, keys, load;
    if (!read_exactly(in, FIRST_LINE) || !read_exactly(in, p->words) ||
        !read_value(in, "\nout_of_memory", &out_of_memory) ||
        !read_value(in, "loaded_keys", &keys) || !(keys >= 0 && keys < 0x1p63))
        return false;
    for (size_t f = 0; f < FIELD_COUNT; f++)
        if (!read_value(in, result_fields[f].name, &kept.of[f]))
            return false;
    if (!read_value(in, "could_overlap_s", &kept.could_overlap_s))
        return false;
    for (size_t i = 0; i < load_count(p); i++) {
        if (!read_value(in, load_name(p, i), &load) || !(load >= 0 && load < 0x1p63))
            return false;
        p->module_bytes[i] = (uint64_t)load;
    }
    if (!read_exactly(in, "end\n"))
        return false;
    p->serial = kept;
    p->loaded_keys = (uint64_t)keys;
    p->out_of_memory = out_of_memory != 0;
    return true;
}

void point_read(point *p, const char *folder)
{
    file_path path;
    FILE *in = path_of(p, folder, &path, NULL) == PIM_OK ? fopen(path.text, "re") : NULL;
    if (!in)
        return;
    p->finished = read_contents(in, p);
    fclose(in);
}
