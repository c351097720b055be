/* What a program says that it does on purpose. A mark is a symbol, so it needs no header, takes no
 * memory, and comes through any compiler:
 *
 *     __asm__(".set pim_racy_hits, 0");
 */
#include <pim_fail.h>
#include <string.h>

#include "sim/check/checker.h"

void pim_marks_read(pim_checker *checker, const pim_executable *program)
{
    static const char *const prefixes[] = {
        [MARK_RACY] = "pim_racy_", [MARK_FLAG] = "pim_flag_", [MARK_UNWRITTEN] = "pim_unwritten_"};
    /* UPMEM's runtime reads a waiter's link just after it wakes that waiter. */
    checker->marks[0] = (program_mark){.name = "__sys_wq_table", .kind = MARK_RACY};
    checker->mark_count = 1;
    checker->marked = program;
    for (size_t i = 0; i < program->elf.symbol_count; i++) {
        const char *name = program->elf.symbols[i].name;
        for (unsigned kind = 0; kind < COUNT_OF(prefixes) && checker->mark_count < MOST_MARKS;
             kind++)
            if (strncmp(name, prefixes[kind], strlen(prefixes[kind])) == 0)
                checker->marks[checker->mark_count++] =
                    (program_mark){.name = name + strlen(prefixes[kind]), .kind = (mark_kind)kind};
    }
}

/* A static variable in a function has a symbol such as "main.count". One of two static variables
 * with the same name may have a number after it. */
bool pim_mark_names(const program_mark *mark, const char *symbol)
{
    size_t length = strlen(mark->name);
    const char *dot = strchr(symbol, '.');
    if (strncmp(symbol, mark->name, length) == 0 &&
        (!symbol[length] || (symbol[length] == '.' && symbol[length + 1] <= '9')))
        return true;
    return dot && strcmp(dot + 1, mark->name) == 0;
}

bool pim_marks_variable(const pim_checker *checker, mark_kind kind, uint32_t address)
{
    const pim_variable *variable = pim_executable_variable_at(checker->marked, address);
    for (uint32_t i = 0; variable && i < checker->mark_count; i++)
        if (checker->marks[i].kind == kind && pim_mark_names(&checker->marks[i], variable->name))
            return true;
    return false;
}

bool pim_marks_site(pim_inspector *inspector, mark_kind kind, pim_site site)
{
    pim_checker *checker = inspector->checker;
    pim_site *known = &checker->marked_sites[kind][(site * 0x9e3779b1u >> 16) % MARKED_SITES_KEPT];
    if (*known == site)
        return true;
    pim_backtrace trace;
    pim_backtrace_of_site(&inspector->tree, site, &trace);
    for (const program_mark *mark = checker->marks; mark < checker->marks + checker->mark_count;
         mark++)
        for (uint32_t frame = 0; mark->kind == kind && frame < trace.count; frame++)
            if (strcmp(pim_frame_name(&trace, frame), mark->name) == 0)
                *known = site;
    return *known == site;
}
