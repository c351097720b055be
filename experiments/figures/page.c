/* index.html: one page that holds the claims and every picture, and needs no other file. */
#include "experiments/command/options.h"
#include "experiments/figures/html.h"
#include "experiments/figures/publish.h"
#include "experiments/measure/machine.h"
#include "experiments/system/files.h"

#include <inttypes.h>

static void write_machine(const settings *user, FILE *out)
{
    html_put(out, "The profile is <code>", user->machine ? user->machine : "the paper's machine",
             "</code>");
    for (size_t i = 0; i < user->overrides.count; i++)
        html_put(out, ", with <code>", user->overrides.items[i], "</code>");
    for (size_t i = 0; i < user->text.count; i++)
        html_put(out, i ? ", <code>" : ". The corpus is <code>", user->text.items[i], "</code>");
    fprintf(out, ". The seed is %" PRIu64 ", the version " PIM_VERSION, user->seed);
    html_put(out, ", and the compiler ", machine_compiler(user), ".");
}

static void write_introduction(const canvas *first, FILE *out)
{
    const preset *scale = first->scale;
    fprintf(out,
            "<p>The <b>%s</b> preset: %" PRIu64 " modules, each with %" PRIu64
            " keys in the main curves and %" PRIu64 " operations a batch. The paper has 2048, "
            "with 244140 and 488. ",
            scale->name, scale->modules, scale->keys / scale->modules,
            scale->batch / scale->modules);
    if (scale->modules < PAPER_MODULES)
        fputs("On fewer modules, with a host cut down to match, throughput is lower and the same "
              "skew does less harm: compare ratios with the paper's at laptop scale or above. ",
              out);
    write_machine(first->user, out);
    fputs(first->user->backend == 0
              ? "</p>\n<p>Rounds and link bytes are exact counts. Cycles, times, DRAM traffic and "
                "energy are modelled. "
              : "</p>\n<p>Rounds and link bytes are exact counts, and times are measured. ",
          out);
    html_put(out,
             "Hollow marks, dashed lines and pale bars are the authors' measurements on 2048 real "
             "DPUs and 500M keys (",
             HARDWARE_CREDIT,
             "). Claims about range partitioning are judged against the classic baseline, which is "
             "built as theirs was.</p>\n");
}

static void write_claims(const canvas *canvases, size_t count, FILE *out)
{
    bool any = false;
    for (const canvas *on = canvases; on < canvases + count; on++) {
        for (const claim *c = on->claims; c < on->claims + on->claim_count; c++) {
            if (!any)
                fputs("<h2>The paper's claims</h2>\n<div class=\"wide\"><table>\n<tr><th>Claim, "
                      "and our test of it<th>Paper<th>Ours<th>Against our tuned range "
                      "baseline<th>Verdict<th>Figure\n",
                      out);
            any = true;
            html_put(out, "<tr><td>", c->text, "<br>");
            html_put(out, "<small>", c->test, "</small>");
            if (c->cause.text[0] && c->found != HOLDS)
                html_put(out, "<br><small><b>Why.</b> ", c->cause.text, "</small>");
            html_put(out, "<td>", c->paper, "");
            html_put(out, "<td>", c->ours.text, "");
            html_put(out, "<td>", c->tuned.text, "");
            fprintf(out, "<td class=\"%s\">%s<td><a href=\"#%s\">%s</a>\n",
                    c->found == HOLDS         ? "yes"
                    : c->found == NEEDS_SCALE ? "open"
                                              : "no",
                    verdict_text(c->found), on->of->name, on->of->name);
        }
    }
    fputs(any ? "</table></div>\n" : "", out);
}

static void write_settings(const canvas *on, FILE *out)
{
    spread batches = NO_SPREAD;
    for (size_t i = 0; i < on->used_count; i++)
        batches = spread_with(batches, on->used[i]->serial.of[FIELD_BATCHES]);
    html_put(out, "<p class=\"settings\">", on->drawn.subtitle, " ");
    if (batches.least < batches.most)
        fprintf(out, "Batches in a point: %.0f to %.0f. ", batches.least, batches.most);
    else if (!isnan(batches.least))
        fprintf(out, "Batches in a point: %.0f. ", batches.least);
    fprintf(out, "The numbers are in %s.csv.</p>\n", on->of->name);
}

pim_error publish_page(const canvas *canvases, size_t count, const char *folder, pim_message *why)
{
    file_path path;
    TRY(path_format(&path, why, "%s/index.html", folder));
    draft file;
    TRY(draft_open(&file, path.text, why));
    FILE *out = file.stream;
    html_begin(out, "PIM-tree: the paper's evaluation");
    write_introduction(&canvases[0], out);
    fputs("<nav>\n", out);
    for (const canvas *on = canvases; on < canvases + count; on++)
        fprintf(out, "<a href=\"#%s\">%s</a>\n", on->of->name, on->of->name);
    fputs("</nav>\n", out);
    write_claims(canvases, count, out);
    for (const canvas *on = canvases; on < canvases + count; on++) {
        fprintf(out, "<section id=\"%s\">\n<h2>%s</h2>\n", on->of->name, on->of->name);
        html_put(out, "<p>", on->of->shows, "</p>\n");
        if (on->excuse) {
            html_put(out, "<p>", on->excuse, "</p>\n");
        } else {
            html_picture(out, folder, on->of->name, on->of->title);
            write_settings(on, out);
        }
        fputs("</section>\n", out);
    }
    html_end(out);
    return draft_finish(&file, PIM_OK, why);
}
