#include "experiments/figures/html.h"

#include "experiments/system/escape.h"
#include "experiments/system/files.h"

static const char style[] =
    "body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;\n"
    "       max-width: 1140px; margin: 2rem auto; padding: 0 1rem; }\n"
    "p { max-width: 52rem; } a { color: #0065a0; } img { width: 100%; }\n"
    "section { border-top: 1px solid #ccc; margin-top: 2rem; }\n"
    "nav a { margin-right: .8rem; white-space: nowrap; } .wide { overflow-x: auto; }\n"
    "td:nth-child(2), td:nth-child(3) { white-space: nowrap; }\n"
    "td:nth-child(n) small { white-space: normal; }\n"
    "table { border-collapse: collapse; font-size: 15px; width: 100%; min-width: 44rem; }\n"
    "th, td { text-align: left; vertical-align: top; padding: .4rem .7rem .4rem 0;\n"
    "         border-bottom: 1px solid #ddd; }\n"
    "small, .settings { color: #555; font-size: 14px; } code { overflow-wrap: anywhere; }\n"
    ".yes, .no, .open { font-weight: bold; white-space: nowrap; }\n"
    ".yes { color: #00694d; } .no { color: #b03a00; } .open { color: #555; }\n";

void html_put(FILE *out, const char *before, const char *text, const char *after)
{
    fputs(before, out);
    escape_html(out, text);
    fputs(after, out);
}

void html_begin(FILE *out, const char *title)
{
    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
          out);
    html_put(out, "<title>", title, "</title>\n");
    fprintf(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
    html_put(out, "<h1>", title, "</h1>\n");
}

void html_end(FILE *out)
{
    fputs("</body>\n</html>\n", out);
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

void html_picture(FILE *out, const char *folder, const char *name, const char *description)
{
    file_path path;
    bool is_named = path_format(&path, NULL, "%s/%s.svg", folder, name) == PIM_OK;
    FILE *picture = is_named ? fopen(path.text, "re") : NULL;
    if (!picture) {
        fprintf(out, "<p>There is no picture, as gnuplot is not installed: see %s.csv.</p>\n",
                name);
        return;
    }
    html_put(out, "<img alt=\"", description, "\" src=\"data:image/svg+xml;base64,");
    copy_as_base64(picture, out);
    fputs("\">\n", out);
    fclose(picture);
}
