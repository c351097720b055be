#include "experiments/figures/publish.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "experiments/system/files.h"
#include "experiments/system/filter.h"

static pim_error write_text(const chart *c, void (*write)(const chart *, FILE *),
                            const file_path *path, pim_message *why)
{
    draft file;
    TRY(draft_open(&file, path->text, why));
    write(c, file.stream);
    return draft_finish(&file, PIM_OK, why);
}

/* The picture passes through us because gnuplot does not notice a full disk. Gives
 * PIM_ERROR_BACKEND if gnuplot is not installed. */
static pim_error run_gnuplot(const char *script, FILE *picture, pim_message *why)
{
    char *const words[] = {"gnuplot", "--default-settings", "-e", "piped=1", "/dev/stdin", NULL};
    filter gnuplot;
    int code = filter_start(&gnuplot, words, script, false);
    if (code != 0)
        return FAIL(why, code == ENOENT ? PIM_ERROR_BACKEND : PIM_ERROR_SYSTEM,
                    "cannot run gnuplot: %s", strerror(code));
    char block[4096];
    for (ssize_t length; (length = read(gnuplot.output, block, sizeof block)) > 0;)
        fwrite(block, 1, (size_t)length, picture);
    close(gnuplot.output);
    if (!filter_finish(&gnuplot))
        return FAIL(why, PIM_ERROR_SYSTEM, "gnuplot failed on %s", script);
    return PIM_OK;
}

pim_error publish_check(const char *folder, const char *name, pim_message *why)
{
    static const char *const endings[] = {"csv", "gp", "svg"};
    file_path path;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        TRY(path_format(&path, why, "%s/%s.%s", folder, name, endings[i]));
        TRY(output_check(path.text, why));
    }
    TRY(path_format(&path, why, "%s/index.html", folder));
    return output_check(path.text, why);
}

pim_error publish_picture(const chart *c, const char *folder, bool *has_picture, pim_message *why)
{
    file_path script, picture;
    TRY(path_format(&script, why, "%s/%s.gp", folder, c->name));
    TRY(path_format(&picture, why, "%s/%s.svg", folder, c->name));
    TRY(write_text(c, chart_write_gnuplot, &script, why));
    draft file;
    TRY(draft_open(&file, picture.text, why));
    pim_error error = draft_finish(&file, run_gnuplot(script.text, file.stream, why), why);
    *has_picture = error == PIM_OK;
    if (error != PIM_ERROR_BACKEND)
        return error;
    unlink(picture.text); /* an earlier run's would not show these data */
    return PIM_OK;
}

pim_error publish_figure(const canvas *on, const char *folder, bool *has_picture, pim_message *why)
{
    file_path table;
    TRY(path_format(&table, why, "%s/%s.csv", folder, on->of->name));
    TRY(write_text(&on->drawn, chart_write_csv, &table, why));
    return publish_picture(&on->drawn, folder, has_picture, why);
}
