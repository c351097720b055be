#include "experiments/system/process.h"

#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#define GIB 1073741824.0

static double clock_s(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double process_wall_s(void)
{
    return clock_s(CLOCK_MONOTONIC);
}

double process_cpu_s(void)
{
    return clock_s(CLOCK_PROCESS_CPUTIME_ID);
}

/* Copies what follows `label` on the first line of a kernel file that holds it. */
static bool read_labelled(const char *path, const char *label, char *rest, size_t rest_bytes)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    char line[PATH_MAX];
    const char *found = NULL;
    while (!found && fgets(line, sizeof line, file))
        found = strstr(line, label);
    fclose(file);
    if (found) {
        found += strlen(label);
        snprintf(rest, rest_bytes, "%.*s", (int)strcspn(found, "\n"), found);
    }
    return found != NULL;
}

/* NaN if there is none, which fmin passes over. */
static double read_number(const char *folder, const char *name, const char *label)
{
    char path[2 * PATH_MAX], text[64], *end;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (!read_labelled(path, label, text, sizeof text))
        return NAN;
    double number = strtod(text, &end);
    return end == text ? NAN : number;
}

double process_peak_rss_bytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return 1024 * fmin((double)usage.ru_maxrss, read_number("/proc/self", "status", "VmHWM:"));
}

void process_reset_peak_rss(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    FILE *control = fopen("/proc/self/clear_refs", "we");
    if (control) {
        fputs("5", control);
        fclose(control);
    }
}

typedef struct cgroup_layout {
    const char *label, *root, *limit_file, *anonymous_label;
} cgroup_layout;

/* A cap may sit on any ancestor of the process's group. Cached files give way, so do not count. */
static double cgroup_room_bytes(const cgroup_layout *layout)
{
    char folder[PATH_MAX];
    size_t root_length = (size_t)snprintf(folder, sizeof folder, "%s", layout->root);
    double room = NAN;
    if (!read_labelled("/proc/self/cgroup", layout->label, folder + root_length,
                       sizeof folder - root_length))
        return room;
    while (strlen(folder) >= root_length) {
        room = fmin(room, read_number(folder, layout->limit_file, "") -
                              read_number(folder, "memory.stat", layout->anonymous_label));
        *strrchr(folder, '/') = '\0';
    }
    return room;
}

static double rlimit_room_bytes(int resource, const char *usage_label)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return NAN;
    return (double)limit.rlim_cur - 1024 * read_number("/proc/self", "status", usage_label);
}

pim_error process_needs(double bytes, const char *what, pim_message *why)
{
    static const cgroup_layout version_2 = {"0::", "/sys/fs/cgroup", "memory.max", "anon "},
                               version_1 = {":memory:", "/sys/fs/cgroup/memory",
                                            "memory.limit_in_bytes", "total_rss "};
    const struct {
        double room_bytes;
        const char *place;
    } caps[] = {
        {rlimit_room_bytes(RLIMIT_AS, "VmSize:"), "under ulimit -v"},
        {rlimit_room_bytes(RLIMIT_DATA, "VmData:"), "under ulimit -d"},
        {rlimit_room_bytes(RLIMIT_RSS, "VmRSS:"), "under ulimit -m"},
        {1024 * read_number("/proc", "meminfo", "MemAvailable:"), "on this machine"},
        {fmin(cgroup_room_bytes(&version_2), cgroup_room_bytes(&version_1)),
         "under the control group's cap"},
    };
    for (size_t i = 0; i < COUNT_OF(caps); i++)
        if (bytes > caps[i].room_bytes)
            return FAIL(why, PIM_ERROR_HOST_MEMORY,
                        "%s needs about %.2f GiB of host memory, and %.2f GiB is left %s", what,
                        bytes / GIB, fmax(caps[i].room_bytes, 0) / GIB, caps[i].place);
    return PIM_OK;
}
