/* index.html: one page that holds the claims and every picture, and needs no other file. */
#include "experiments/command/options.h"
#include "experiments/figures/publish.h"
#include "experiments/system/escape.h"
#include "experiments/system/files.h"

#include <inttypes.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>PIM-tree: the paper's evaluation</title>\n<style>\n"
    "body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;\n"
    "       max-width: 1140px; margin: 2rem auto; padding: 0 1rem; }\n"
    "p { max-width: 52rem; } a { color: #0065a0; } img { width: 100%; }\n"
    "section { border-top: 1px solid #ccc; margin-top: 2rem; }\n"
    "nav a { margin-right: .8rem; white-space: nowrap; } .wide { overflow-x: auto; }\n"
    "td:nth-child(2), td:nth-child(3) { white-space: nowrap; }\n"
    "table { border-collapse: collapse; font-size: 15px; width: 100%; min-width: 44rem; }\n"
    "th, td { text-align: left; vertical-align: top; padding: .4rem .7rem .4rem 0;\n"
    "         border-bottom: 1px solid #ddd; }\n"
    "small, .settings { color: #555; font-size: 14px; } code { overflow-wrap: anywhere; }\n"
    ".yes, .no { font-weight: bold; white-space: nowrap; }\n"
    ".yes { color: #00694d; } .no { color: #b03a00; }\n"
    "</style>\n</head>\n<body>\n<h1>PIM-tree: the paper's evaluation</h1>\n";

static void put(FILE *out, const char *before, const char *text, const char *after)
{
    fputs(before, out);
    escape_html(out, text);
    fputs(after, out);
}

static void write_machine(const settings *user, FILE *out)
{
    put(out, "The profile is <code>", user->machine ? user->machine : "the paper's machine",
        "</code>");
    for (size_t i = 0; i < user->overrides.count; i++)
        put(out, ", with <code>", user->overrides.items[i], "</code>");
    for (size_t i = 0; i < user->text.count; i++)
        put(out, i ? ", <code>" : ". The corpus is <code>", user->text.items[i], "</code>");
    fprintf(out, ". The seed is %" PRIu64 ", and the version " PIM_VERSION ".", user->seed);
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
    put(out,
        "Hollow marks, dashed lines and pale bars are the authors' measurements on 2048 real "
        "DPUs and 500M keys (",
        HARDWARE_CREDIT, ").</p>\n");
}

static void write_claims(const canvas *canvases, size_t count, FILE *out)
{
    bool any = false;
    for (const canvas *on = canvases; on < canvases + count; on++) {
        for (const claim *c = on->claims; c < on->claims + on->claim_count; c++) {
            if (!any)
                fputs("<h2>The paper's claims</h2>\n<div class=\"wide\"><table>\n<tr><th>Claim, "
                      "and our test of it<th>Paper<th>Ours<th>Verdict<th>Figure\n",
                      out);
            any = true;
            put(out, "<tr><td>", c->text, "<br>");
            put(out, "<small>", c->test, "</small>");
            put(out, "<td>", c->paper, "");
            put(out, "<td>", c->ours.text, "");
            fprintf(out, "<td class=\"%s\">%s<td><a href=\"#%s\">%s</a>\n",
                    c->found == HOLDS ? "yes" : "no", verdict_text(c->found), on->of->name,
                    on->of->name);
        }
    }
    fputs(any ? "</table></div>\n" : "", out);
}

static void copy_as_base64(FILE *in, FILE *out)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (;;) {
        unsigned char bytes[3] = {0};
        size_t length = fread(bytes, 1, sizeof bytes, in);
        if (length == 0)
            return;
        uint32_t group = (uint32_t)(bytes[0] << 16 | bytes[1] << 8 | bytes[2]);
        for (size_t i = 0; i < 4; i++)
            fputc(i <= length ? digits[(group >> (18 - 6 * i)) & 63] : '=', out);
    }
}

static void write_picture(const figure *f, const char *folder, FILE *out)
{
    file_path path;
    bool is_named = path_format(&path, NULL, "%s/%s.svg", folder, f->name) == PIM_OK;
    FILE *picture = is_named ? fopen(path.text, "re") : NULL;
    if (!picture) {
        fprintf(out, "<p>There is no picture, as gnuplot is not installed: see %s.csv.</p>\n",
                f->name);
        return;
    }
    put(out, "<img alt=\"", f->title, "\" src=\"data:image/svg+xml;base64,");
    copy_as_base64(picture, out);
    fputs("\">\n", out);
    fclose(picture);
}

static void write_settings(const canvas *on, FILE *out)
{
    spread batches = NO_SPREAD;
    for (size_t i = 0; i < on->used_count; i++)
        batches = spread_with(batches, on->used[i]->serial.of[FIELD_BATCHES]);
    put(out, "<p class=\"settings\">", on->drawn.subtitle, " ");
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
    fputs(head, out);
    write_introduction(&canvases[0], out);
    fputs("<nav>\n", out);
    for (const canvas *on = canvases; on < canvases + count; on++)
        fprintf(out, "<a href=\"#%s\">%s</a>\n", on->of->name, on->of->name);
    fputs("</nav>\n", out);
    write_claims(canvases, count, out);
    for (const canvas *on = canvases; on < canvases + count; on++) {
        fprintf(out, "<section id=\"%s\">\n<h2>%s</h2>\n", on->of->name, on->of->name);
        put(out, "<p>", on->of->shows, "</p>\n");
        if (on->excuse) {
            put(out, "<p>", on->excuse, "</p>\n");
        } else {
            write_picture(on->of, folder, out);
            write_settings(on, out);
        }
        fputs("</section>\n", out);
    }
    fputs("</body>\n</html>\n", out);
    return draft_finish(&file, PIM_OK, why);
}
