#include "sim/core/backtrace.h"

#include <pim_fail.h>
#include <string.h>

/* Of a longer chain, a message shows the inner end. */
#define MOST_CALLERS_SHOWN 7

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static bool is_runtime(const char *name)
{
    static const char *const names[] = {"me",
                                        "mram_read",
                                        "mram_write",
                                        "mutex_lock",
                                        "mutex_trylock",
                                        "mutex_unlock",
                                        "mutex_pool_lock",
                                        "mutex_pool_unlock",
                                        "vmutex_lock",
                                        "vmutex_unlock",
                                        "barrier_wait",
                                        "sem_take",
                                        "sem_give",
                                        "handshake_notify",
                                        "handshake_wait_for",
                                        "mem_alloc",
                                        "mem_reset",
                                        "memcpy",
                                        "memmove",
                                        "memset",
                                        "printf"};
    return strncmp(name, "__", 2) == 0 || is_among(name, names, COUNT_OF(names));
}

uint32_t pim_backtrace_own_frame(const pim_backtrace *trace)
{
    uint32_t own = 0;
    for (uint32_t frame = 0; frame + 2 < trace->count; frame++)
        if (is_runtime(pim_frame_name(trace, frame)))
            own = frame + 1;
    return own;
}

static void add_frames(pim_backtrace *trace, uint32_t position)
{
    const pim_debug_info *debug = trace->debug;
    pim_place place =
        position < debug->instruction_count ? debug->places[position] : (pim_place){0};
    while (debug->scopes[place.scope].is_inlined && is_runtime(debug->scopes[place.scope].name))
        place = debug->scopes[place.scope].caller;
    while (trace->count < MOST_FRAMES) {
        trace->frames[trace->count++] = place;
        if (!debug->scopes[place.scope].is_inlined)
            return;
        place = debug->scopes[place.scope].caller;
    }
}

void pim_backtrace_of_tasklet(const pim_tasklet *tasklet, uint32_t address, pim_backtrace *trace)
{
    const pim_context *context = &tasklet->context;
    uint32_t position = (address - PIM_GUEST_IRAM) / 4, depth = context->depth;
    trace->debug = &tasklet->run->module->program->debug;
    trace->count = 0;
    add_frames(trace, position);
    /* A helper of the runtime blames the call to it. */
    if (depth > 0 && context->callers[(depth - 1) % PIM_MOST_CALLERS] == position)
        depth--;
    while (depth > 0 && trace->count < MOST_FRAMES)
        add_frames(trace, context->callers[--depth % PIM_MOST_CALLERS]);
}

void pim_backtrace_of_site(const pim_call_tree *tree, pim_site site, pim_backtrace *trace)
{
    const pim_call_node *node = &tree->nodes[pim_site_node(site)];
    trace->debug = &node->program->debug;
    trace->count = 0;
    add_frames(trace, pim_site_position(site));
    for (; node->parent && trace->count < MOST_FRAMES; node = &tree->nodes[node->parent])
        add_frames(trace, node->position);
}

static void add_frame(const pim_backtrace *trace, uint32_t frame, const char *before,
                      pim_message *text)
{
    const pim_place *place = &trace->frames[frame];
    const char *path = trace->debug->files[place->file].name, *slash = strrchr(path, '/');
    pim_explain(text, "%s%s%.100s", text->text, before, pim_frame_name(trace, frame));
    if (place->line != 0)
        pim_explain(text, "%s at %.100s:%u", text->text, slash ? slash + 1 : path, place->line);
}

void pim_backtrace_add_top(const pim_backtrace *trace, pim_message *text)
{
    add_frame(trace, 0, "", text);
}

void pim_backtrace_add_callers(const pim_backtrace *trace, const char *separator, pim_message *text)
{
    uint32_t count = trace->count;
    const char *outermost = pim_frame_name(trace, count - 1);
    count -= strcmp(outermost, "__pim_start") == 0 || strcmp(outermost, "__bootstrap") == 0;
    if (count > 1)
        pim_explain(text, "%s%s called", text->text, separator);
    for (uint32_t frame = 1; frame < count && frame <= MOST_CALLERS_SHOWN; frame++)
        add_frame(trace, frame, frame == 1 ? " from " : ", from ", text);
    if (count > MOST_CALLERS_SHOWN + 1)
        pim_explain(text, "%s, ...", text->text);
}
