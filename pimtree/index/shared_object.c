/* Loading an index from a shared object. */
#include <pimtree_kind.h>

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* The system's loader would crash on a file that ends before its segments do. */
static bool is_whole(FILE *file, uint64_t size_bytes)
{
    ElfW(Ehdr) header;
    if (fread(&header, sizeof header, 1, file) != 1 ||
        memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 || header.e_phoff > size_bytes ||
        fseek(file, (long)header.e_phoff, SEEK_SET) != 0)
        return false;
    for (size_t i = 0; i < header.e_phnum; i++) {
        ElfW(Phdr) part;
        if (fread(&part, sizeof part, 1, file) != 1 || part.p_offset > size_bytes ||
            part.p_filesz > size_bytes - part.p_offset)
            return false;
    }
    return true;
}

static pim_error check_file(const char *path, pim_message *why)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return FAIL(why, PIM_ERROR_INPUT, "%s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return FAIL(why, PIM_ERROR_INPUT, "%s is not an index: it is not a regular file", path);
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL(why, PIM_ERROR_INPUT, "%s: %s", path, strerror(errno));
    bool whole = is_whole(file, (uint64_t)status.st_size);
    (void)fclose(file);
    return whole
               ? PIM_OK
               : FAIL(why, PIM_ERROR_INPUT,
                      "%s is not an index: it is not a whole shared object for this machine", path);
}

static pim_error check_export(const char *path, const pimtree_export *exported, pim_message *why)
{
    if (!exported)
        return FAIL(why, PIM_ERROR_INPUT, "%s is not an index: it has no PIMTREE_EXPORT_KIND",
                    path);
    if (exported->version != PIMTREE_KIND_VERSION)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s was built for version %u of pimtree_kind.h, and this is version %d: "
                    "recompile it",
                    path, exported->version, PIMTREE_KIND_VERSION);
    if (!exported->kind || !exported->kind->name)
        return FAIL(why, PIM_ERROR_INPUT, "%s: its pimtree_kind has no name", path);
    return PIM_OK;
}

pim_error pimtree_kind_from_file(const char *path, const pimtree_kind **kind, pim_message *why)
{
    *kind = NULL;
    TRY(check_file(path, why));
    char located[PATH_MAX + 2]; /* without a slash, the loader would search the system's folders */
    (void)snprintf(located, sizeof located, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *object = dlopen(located, RTLD_NOW | RTLD_LOCAL);
    if (!object)
        return FAIL(why, PIM_ERROR_INPUT,
                    "%s is not an index, or was built for another version: %s", path, dlerror());
    const pimtree_export *exported = dlsym(object, "pimtree_exported_kind");
    pim_error error = check_export(path, exported, why);
    if (error == PIM_OK)
        *kind = exported->kind;
    else
        (void)dlclose(object);
    return error;
}
