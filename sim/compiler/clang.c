#include "sim/compiler/clang.h"

#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define OLDEST_VERSION 14
#define NEWEST_SOUGHT_VERSION 40

#define ADVICE                                                                                     \
    "pimcc needs clang and lld, 14 or later, with RISC-V. UPMEM's have none. Install the "         \
    "system's (apt-get install clang lld, or clang-19 lld-19 if UPMEM's package owns those "       \
    "names), or name them in PIMCC_CLANG and PIMCC_LLD"

typedef struct search {
    clang_tools *tools;
    file_path output;
    bool found_compiler;
} search;

/* Runs a command in silence, and reads the version that follows `label` in its output. */
static bool read_version(const search *s, word_list *command, const char *label, unsigned parts[3])
{
    char *text = NULL;
    bool ran =
        try_tool(command, s->output.text) && read_text(s->output.text, &text, NULL) == PIM_OK;
    char *at = ran ? strstr(text, label) : NULL;
    bool found = at != NULL;
    at = found ? at + strlen(label) : NULL;
    for (int i = 0; found && i < 3; i++)
        parts[i] = (unsigned)strtoul(at + (*at == '.'), &at, 10);
    free(text);
    return found && parts[0] >= OLDEST_VERSION;
}

static bool try_linker(search *s, const char *path)
{
    word_list command = {0};
    unsigned version[3];
    ADD_WORDS(&command, path, "--version");
    (void)snprintf(s->tools->linker.text, sizeof s->tools->linker.text, "%s", path);
    return read_version(s, &command, "LLD ", version);
}

/* Offers each program of that name on PATH, until one is taken. */
static bool try_on_path(search *s, const char *name, bool (*takes)(search *s, const char *path))
{
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : "/usr/bin:/bin"; *at; at += *at == ':') {
        int length = (int)strcspn(at, ":");
        file_path path;
        (void)snprintf(path.text, sizeof path.text, "%.*s/%s", length, at, name);
        if (access(path.text, X_OK) == 0 && takes(s, path.text))
            return true;
        at += length;
    }
    return false;
}

/* The plain name first, then those with a version. The oldest is the most like UPMEM's. */
static bool try_versions(search *s, const char *plain, bool (*takes)(search *s, const char *path))
{
    bool taken = try_on_path(s, plain, takes);
    for (unsigned major = OLDEST_VERSION; !taken && major <= NEWEST_SOUGHT_VERSION; major++) {
        char name[32];
        (void)snprintf(name, sizeof name, "%s-%u", plain, major);
        taken = try_on_path(s, name, takes);
    }
    return taken;
}

/* An older linker may not know a newer compiler's objects, so its own comes first. */
static bool find_linker(search *s)
{
    const char *chosen = getenv("PIMCC_LLD");
    if (chosen && *chosen)
        return try_linker(s, chosen);
    char own[32];
    (void)snprintf(own, sizeof own, "ld.lld-%u", s->tools->major);
    file_path folder;
    char *slash = realpath(s->tools->compiler.text, folder.text) ? strrchr(folder.text, '/') : NULL;
    if (slash)
        *slash = '\0';
    return (slash && try_linker(s, path_join(folder.text, "ld.lld").text)) ||
           try_on_path(s, own, try_linker) || try_versions(s, "ld.lld", try_linker);
}

static bool try_compiler(search *s, const char *path)
{
    clang_tools *tools = s->tools;
    word_list command = {0};
    unsigned version[3];
    ADD_WORDS(&command, path, "--target=riscv32-unknown-elf", "-march=rv32i_zbb", "-S", "-x", "c",
              "/dev/null", "-o", "-");
    if (!read_version(s, &command, "clang version ", version))
        return false;
    s->found_compiler = true;
    (void)snprintf(tools->compiler.text, sizeof tools->compiler.text, "%s", path);
    (void)snprintf(tools->version, sizeof tools->version, "clang %u.%u.%u", version[0] % 1000,
                   version[1] % 1000, version[2] % 1000);
    tools->major = version[0];
    return find_linker(s);
}

pim_error find_clang(const file_path *temporary, clang_tools *tools, pim_message *why)
{
    search s = {.tools = tools, .output = path_join(temporary->text, "version")};
    const char *chosen = getenv("PIMCC_CLANG");
    bool is_chosen = chosen && *chosen;
    if (is_chosen ? try_compiler(&s, chosen) : try_versions(&s, "clang", try_compiler))
        return PIM_OK;
    if (s.found_compiler)
        return FAIL(why, PIM_ERROR_SYSTEM, "found no ld.lld for %s: " ADVICE, tools->compiler.text);
    return FAIL(why, PIM_ERROR_SYSTEM, "%s compiles for RISC-V: " ADVICE,
                is_chosen ? "PIMCC_CLANG names nothing that" : "no clang on PATH");
}
