/* pimcc: C -> LLVM's IR -> an RV32 executable -> C with counters -> a program for PIM_Load. */
#include <errno.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/compiler/guest_elf.h"
#include "sim/compiler/link.h"
#include "sim/compiler/overwrite.h"
#include "sim/compiler/size.h"
#include "sim/compiler/stamp.h"
#include "sim/compiler/toolchain.h"
#include "sim/machine/program_file.h"

typedef struct blob {
    uint8_t *bytes;
    size_t size_bytes;
} blob;

/* All that a build holds, so that one place can free it. */
typedef struct build {
    toolchain tools;
    const char *output;
    blob executable, stripped, library, upmem_image;
    pim_elf elf;
    guest_program program;
    uint32_t stamps; /* --check and -g hold if they were given for any object */
} build;

static pim_error read_blob(const char *path, blob *contents, pim_message *why)
{
    return pim_program_file_read(path, &contents->bytes, &contents->size_bytes, why);
}

static pim_error write_file(const build *b, const char *path,
                            void (*write)(const build *b, FILE *out), pim_message *why)
{
    FILE *out;
    TRY(open_output(path, &out, why));
    write(b, out);
    return close_output(path, out, why);
}

static void write_translation(const build *b, FILE *out)
{
    guest_emit_code(&b->program, false, out);
    guest_emit_steps(&b->program, out);
    guest_emit_tables(&b->program,
                      &(guest_extras){b->stamps & STAMP_CHECKED, b->stamps & STAMP_DEBUGGABLE,
                                      b->stripped.bytes, b->stripped.size_bytes},
                      out);
}

static void write_debuggable(const build *b, FILE *out)
{
    guest_emit_code(&b->program, true, out);
}

static void write_image(const build *b, FILE *out)
{
    pim_program_file_header header =
        pim_program_file_header_of(b->library.bytes, b->library.size_bytes);
    (void)fwrite(&header, sizeof header, 1, out);
    (void)fwrite(b->library.bytes, 1, b->library.size_bytes, out);
}

static void write_embedded(const build *b, FILE *out)
{
    pim_program_file_header header =
        pim_program_file_header_of(b->library.bytes, b->library.size_bytes);
    (void)fputs("/* Written by pimcc. */\n#include <pim.h>\n\nstatic const char image[] =\n", out);
    guest_emit_string(&header, sizeof header, out);
    guest_emit_string(b->library.bytes, b->library.size_bytes, out);
    if (b->upmem_image.bytes) {
        (void)fputs(";\n\nstatic const _Alignas(8) char upmem_image[] =\n", out);
        guest_emit_string(b->upmem_image.bytes, b->upmem_image.size_bytes, out);
    }
    const char *name = b->tools.options->embed_symbol;
    (void)fprintf(out, ";\n\nextern const pim_program %s;\n", name);
    (void)fprintf(out, "const pim_program %s = {image, sizeof image - 1, %s};\n", name,
                  b->upmem_image.bytes ? "upmem_image, sizeof upmem_image - 1" : "0, 0");
    (void)fprintf(out, "\nextern const char %s_compiler[];\nconst char %s_compiler[] = \"%s\";\n",
                  name, name, b->tools.clang.version);
}

static pim_error resolve_profile(const pimcc_options *options, pim_profile *profile,
                                 pim_message *why)
{
    pim_config config = {.machine = options->machine,
                         .overrides = (const char *const *)options->overrides.words,
                         .override_count = options->overrides.count};
    return pim_profile_resolve(&config, profile, why);
}

static pim_error analyse(build *b, pim_message *why)
{
    const pimcc_options *options = b->tools.options;
    const pim_profile *profile = &b->tools.profile;
    file_path executable = path_join(b->tools.temporary.text, "guest.elf");
    TRY(link_guest(&b->tools, executable.text, why));
    TRY(read_blob(executable.text, &b->executable, why));
    TRY(pim_elf_read(b->executable.bytes, b->executable.size_bytes, &b->elf, why));
    b->stamps = stamp_of(options->checked, options->debuggable);
    TRY(guest_read_stamps(&b->elf, &b->stamps, why));
    TRY(guest_analyse(&b->elf, &options->stacks, &b->program, why));
    if (options->show_size)
        print_size(&b->program, profile, stdout);
    TRY(pim_program_file_check_fit(&b->program.needs, profile, why));
    uint32_t locks = b->program.needs.locks + b->program.runtime_locks;
    if (locks > profile->locks)
        (void)fprintf(stderr,
                      "pimcc: warning: UPMEM's linker would refuse this program: it needs %u locks "
                      "with the %u of UPMEM's runtime, and a module has %.0f\n",
                      locks, b->program.runtime_locks, profile->locks);
    return PIM_OK;
}

static pim_error translate(build *b, pim_message *why)
{
    const pimcc_options *options = b->tools.options;
    file_path source = path_join(b->tools.temporary.text, "translated.c");
    file_path library = path_join(b->tools.temporary.text, "translated.so");
    file_path debuggable = path_join(b->tools.temporary.text, "debuggable.c");
    b->stripped.bytes = malloc(b->executable.size_bytes);
    if (!b->stripped.bytes)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the program's symbols");
    b->stripped.size_bytes = guest_strip(&b->elf, b->stripped.bytes);
    bool for_debugger = b->stamps & STAMP_DEBUGGABLE;
    if (for_debugger)
        TRY(write_file(b, debuggable.text, write_debuggable, why));
    if (options->kept_source)
        TRY(write_file(b, options->kept_source, write_translation, why));
    if (options->upmem_image)
        TRY(read_blob(options->upmem_image, &b->upmem_image, why));
    TRY(write_file(b, source.text, write_translation, why));
    TRY(toolchain_build_host(&b->tools, source.text, for_debugger ? debuggable.text : NULL,
                             library.text, why));
    TRY(read_blob(library.text, &b->library, why));
    return write_file(b, b->output, options->embed_symbol ? write_embedded : write_image, why);
}

static pim_error run_steps(build *b, pim_message *why)
{
    const pimcc_options *options = b->tools.options;
    TRY(toolchain_check_inputs(&b->tools, why));
    TRY(resolve_profile(options, &b->tools.profile, why));
    TRY(find_clang(&b->tools.temporary, &b->tools.clang, why));
    TRY(refuse_overwrites(&b->tools, why));
    if (options->preprocess_only)
        return toolchain_preprocess_only(&b->tools, why);
    TRY(options->compile_only ? toolchain_compile_only(&b->tools, why) : analyse(b, why));
    if (options->dependency_file)
        TRY(toolchain_write_dependencies(&b->tools, b->output, why));
    if (options->compile_only || (options->show_size && !options->output))
        return PIM_OK;
    return translate(b, why);
}

static pim_error build_program(const pimcc_options *options, const char *prefix, pim_message *why)
{
    build b = {.tools = {.options = options, .device = path_join(prefix, "share/pimsim/device")},
               .output = options->output ? options->output : "a.out"};
    if (access(b.tools.device.text, R_OK) != 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "the device headers should be in %s: %s",
                    b.tools.device.text, strerror(errno));
    TRY(make_temporary_folder(&b.tools.temporary, why));
    pim_error error = run_steps(&b, why);
    remove_temporary_folder(&b.tools.temporary);
    guest_free(&b.program);
    pim_elf_free(&b.elf);
    free(b.executable.bytes);
    free(b.stripped.bytes);
    free(b.library.bytes);
    free(b.upmem_image.bytes);
    return error;
}

/* The output is itself a profile. */
static pim_error print_constants(const pimcc_options *options, pim_message *why)
{
    pim_profile profile;
    TRY(resolve_profile(options, &profile, why));
    pim_constant c;
    for (size_t i = 0; pim_profile_entry(&profile, i, &c); i++)
        (void)printf("%-33s = %-12.15g # %s: %s\n", c.key, c.value, c.unit, c.meaning);
    return PIM_OK;
}

static pim_error act(const pimcc_options *options, pim_message *why)
{
    file_path prefix;
    TRY(find_prefix(&prefix, why));
    if (options->action == SHOW_HELP)
        (void)fputs(pimcc_usage, stdout);
    else if (options->action == SHOW_VERSION)
        (void)puts(options->as_sdk ? "clang version 12.0.0 (as pimcc " PIM_VERSION
                                     " stands in for it)"
                                   : "pimcc " PIM_VERSION);
    else if (options->action == SHOW_SDK_PATH)
        (void)puts(path_join(prefix.text, "libexec/pimsim").text);
    else if (options->action == SHOW_CONSTANTS)
        TRY(print_constants(options, why));
    else
        TRY(build_program(options, prefix.text, why));
    if (fflush(stdout) != 0)
        return FAIL(why, PIM_ERROR_SYSTEM, "cannot write the output: %s", strerror(errno));
    return PIM_OK;
}

int main(int count, char **arguments)
{
    pimcc_options options;
    pim_message why;
    pim_error error = pimcc_options_parse(count, arguments, &options, &why);
    if (error == PIM_OK)
        error = act(&options, &why);
    pimcc_options_free(&options);
    if (error == PIM_OK)
        return 0;
    (void)fflush(stdout);
    (void)fprintf(stderr, "pimcc: %s\n", why.text);
    return error == PIM_ERROR_ARGUMENT || error == PIM_ERROR_INPUT ? 2 : 1;
}
