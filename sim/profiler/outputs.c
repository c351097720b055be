/* The files that PIMSIM_PROFILE and PIMSIM_TRACE name. They belong to the process, as its
 * environment does, so this is the one place with state of its own. Each machine adds to them when
 * it is closed, or at exit, and leaves them whole. */
#include <errno.h>
#include <pim_fail.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/profiler/state.h"

/* One launch's tasklets can take it 2 MiB past the share that they have of this. */
#define MOST_TRACE_BYTES (16u << 20)

typedef struct output {
    const char *variable;
    char *path;
    FILE *file;
    long end; /* where its closing lines start */
} output;

static struct {
    pthread_mutex_t lock;
    output profile, trace;
    pim_costs totals;
    uint32_t machines;
    pim_profiler *open;
    pid_t process; /* a child that forks from it writes nothing */
} outputs = {PTHREAD_MUTEX_INITIALIZER, .profile = {"PIMSIM_PROFILE"}, .trace = {"PIMSIM_TRACE"}};

static void write_ending(output *to)
{
    to->end = ftell(to->file);
    if (to == &outputs.profile)
        pim_callgrind_write_totals(&outputs.totals, to->file);
    else
        (void)fputs("\n]}\n", to->file);
    if (fflush(to->file) != 0 || ferror(to->file))
        (void)fprintf(stderr, "pimsim: cannot write %s, which %s names: %s\n", to->path,
                      to->variable, strerror(errno));
    (void)fseek(to->file, to->end, SEEK_SET);
}

static void write_out(pim_profiler *profiler)
{
    if (profiler->writes_profile && profiler->launches > 0) {
        pim_callgrind_write_costs(profiler, &outputs.totals, outputs.profile.file);
        write_ending(&outputs.profile);
        pim_summary_write(profiler, "pimsim: ", stderr);
    }
    pim_trace *trace = &profiler->trace;
    if (trace->out && outputs.trace.end < (long)MOST_TRACE_BYTES) {
        pim_trace_finish(trace);
        (void)fwrite(trace->text, 1, trace->text_bytes, outputs.trace.file);
        write_ending(&outputs.trace);
    }
}

static void write_at_exit(void)
{
    if (outputs.process != getpid())
        return;
    pthread_mutex_lock(&outputs.lock);
    for (; outputs.open; outputs.open = outputs.open->next_open)
        if (!__atomic_load_n(&outputs.open->is_launching, __ATOMIC_SEQ_CST))
            write_out(outputs.open);
    pthread_mutex_unlock(&outputs.lock);
}

/* Sets *wanted if the variable names a file. */
static pim_error start(output *to, bool *wanted, pim_message *why)
{
    const char *path = getenv(to->variable);
    *wanted = path && *path;
    if (!*wanted || (to->path && strcmp(to->path, path) == 0))
        return PIM_OK;
    char *copy = strdup(path);
    FILE *file = copy ? fopen(path, "we") : NULL;
    if (!file || ftell(file) < 0) {
        pim_explain(why, "cannot write %s, which %s names: %s", path, to->variable,
                    file ? "it must be a regular file" : strerror(errno));
        if (file)
            (void)fclose(file);
        free(copy);
        return PIM_ERROR_SYSTEM;
    }
    if (to->file)
        (void)fclose(to->file);
    free(to->path);
    *to = (output){to->variable, copy, file, 0};
    if (to == &outputs.profile) {
        outputs.totals = (pim_costs){0};
        pim_callgrind_write_header(file);
    } else {
        (void)fputs("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
                    "{\"ph\":\"M\",\"name\":\"process_sort_index\",\"pid\":1,\"tid\":100,\"args\":{"
                    "\"sort_index\":0}}",
                    file);
    }
    write_ending(to);
    return PIM_OK;
}

static pim_error join(pim_profiler *profiler, pim_chip *chip, pim_message *why)
{
    const char *profile = getenv(outputs.profile.variable), *trace = getenv(outputs.trace.variable);
    if (profile && trace && *profile && strcmp(profile, trace) == 0)
        return FAIL(why, PIM_ERROR_ARGUMENT, "PIMSIM_PROFILE and PIMSIM_TRACE both name %s",
                    profile);
    TRY(start(&outputs.profile, &profiler->writes_profile, why));
    TRY(start(&outputs.trace, &chip->tracing, why));
    if (!profiler->writes_profile && !chip->tracing)
        return PIM_OK;
    long room_bytes = (long)MOST_TRACE_BYTES - outputs.trace.end;
    profiler->trace = (pim_trace){.machine = ++outputs.machines,
                                  .most_bytes = room_bytes > 0 ? (size_t)room_bytes : 0};
    if ((chip->tracing && !pim_trace_start(&profiler->trace)) ||
        (!outputs.process && atexit(write_at_exit) != 0))
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "the host has no memory for a profile");
    outputs.process = getpid();
    chip->profiling = true;
    profiler->next_open = outputs.open;
    outputs.open = profiler;
    return PIM_OK;
}

pim_error pim_outputs_open(pim_profiler *profiler, pim_chip *chip, pim_message *why)
{
    pthread_mutex_lock(&outputs.lock);
    pim_error error = join(profiler, chip, why);
    pthread_mutex_unlock(&outputs.lock);
    return error;
}

void pim_outputs_close(pim_profiler *profiler)
{
    pthread_mutex_lock(&outputs.lock);
    pim_profiler **link = &outputs.open;
    while (*link && *link != profiler)
        link = &(*link)->next_open;
    if (*link) {
        *link = profiler->next_open;
        write_out(profiler);
    }
    pthread_mutex_unlock(&outputs.lock);
}
