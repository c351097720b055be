#include "experiments/input/gunzip.h"

#include <pim_fail.h>
#include <string.h>

pim_error gunzip_start(gunzip *g, const char *path, pim_file **file, pim_message *why)
{
    char *const words[] = {"gzip", "-dc", NULL};
    g->path = path;
    int code = filter_start(&g->gzip, words, path, true);
    if (code != 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "%s: cannot run gzip to unpack it: %s", path,
                    strerror(code));
    return pim_file_open_descriptor(path, g->gzip.output, file, why);
}

pim_error gunzip_finish(gunzip *g, pim_message *why)
{
    if (!filter_finish(&g->gzip))
        return FAIL(why, PIM_ERROR_INPUT, "%s: gzip cannot unpack it: it is truncated or damaged",
                    g->path);
    return PIM_OK;
}
