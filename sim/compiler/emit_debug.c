/* What lets gdb follow a program: its translation says which line of the source each part is, and
 * it calls an empty function of the same name wherever one of the program's starts. That one takes
 * the breakpoint, since the translated function may have been inlined, and is entered again each
 * time that its tasklet resumes. */
#include <limits.h>
#include <string.h>

#include "sim/compiler/guest.h"

#define EMIT(...) ((void)fprintf(out, __VA_ARGS__))

static void emit_place(const pim_debug_info *debug, pim_place place, FILE *out)
{
    char path[PATH_MAX];
    pim_debug_path(debug, place.file, path, sizeof path);
    EMIT("#line %u \"", place.line);
    for (const char *at = path; *at; at++)
        EMIT("\\%03o", (uint8_t)*at);
    EMIT("\"\n");
}

/* An instruction of no line keeps that of the one before it. */
void guest_emit_line(const guest_program *program, uint32_t position, FILE *out)
{
    uint32_t begin = program->functions[program->ops[position].function].begin;
    while (position > begin && program->debug.places[position].line == 0)
        position--;
    emit_place(&program->debug, program->debug.places[position], out);
}

/* The first line of a scope's own, though it may start with code that was inlined into it. */
static pim_place first_place(const pim_debug_info *debug, uint32_t scope)
{
    pim_place place = {0};
    for (uint32_t i = debug->scopes[scope].begin; i < debug->instruction_count && place.line == 0;
         i++)
        for (place = debug->places[i];
             place.scope != scope && debug->scopes[place.scope].is_inlined;)
            place = debug->scopes[place.scope].caller;
    return place;
}

static bool is_identifier(const char *name)
{
    static const char letters[] = "_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    return name && *name > '9' && name[strspn(name, letters)] == '\0';
}

/* All scopes of one name share the function of the first. 0 if it can have none. */
static uint32_t first_of_name(const pim_debug_info *debug, uint32_t scope)
{
    const pim_scope *wanted = &debug->scopes[scope];
    if (!is_identifier(wanted->name) || wanted->begin >= debug->instruction_count)
        return 0;
    uint32_t first = 1;
    while (!debug->scopes[first].name || strcmp(debug->scopes[first].name, wanted->name) != 0 ||
           debug->scopes[first].begin >= debug->instruction_count)
        first++;
    return first;
}

void guest_emit_starts(const guest_program *program, FILE *out)
{
    const pim_debug_info *debug = &program->debug;
    for (uint32_t i = 1; i < debug->scope_count; i++) {
        if (first_of_name(debug, i) != i)
            continue;
        const pim_scope *scope = &debug->scopes[i];
        EMIT("static void start%u(uint32_t tasklet) __asm__(\"%s\");\n", i, scope->name);
        emit_place(debug, first_place(debug, i), out);
        EMIT("static void start%u(uint32_t tasklet) {}\n", i);
    }
    for (uint32_t i = 0; i < program->function_count; i++) {
        const char *name = program->functions[i].name;
        uint32_t first = 0;
        while (strcmp(program->functions[first].name, name) != 0)
            first++;
        if (first == i && is_identifier(name))
            EMIT("#define f%u in_%s\n", i, name);
    }
}

void guest_emit_start_calls(const guest_program *program, uint32_t position, FILE *out)
{
    for (uint32_t i = 1; i < program->debug.scope_count; i++)
        if (program->debug.scopes[i].begin == position && first_of_name(&program->debug, i) != 0)
            EMIT("start%u(tasklet); ", first_of_name(&program->debug, i));
}
