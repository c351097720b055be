#include "sim/text/file.h"

#include <errno.h>
#include <fcntl.h>
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct pim_file {
    char *name;
    int descriptor; /* -1 for memory */
    bool ended;
    uint64_t size_bytes;
    uint64_t owed_bytes; /* skipped past the window, and not yet sought over */
    pim_bytes unread;
    uint8_t window[];
};

static pim_error create(const char *name, size_t window_bytes, pim_file **file, pim_message *why)
{
    pim_file *made = calloc(1, sizeof *made + window_bytes);
    char *copy = strdup(name);
    if (!made || !copy) {
        free(made);
        free(copy);
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "%s: out of host memory", name);
    }
    made->name = copy;
    made->descriptor = -1;
    made->unread.data = made->window;
    *file = made;
    return PIM_OK;
}

static pim_error unreadable(const char *name, pim_message *why)
{
    return FAIL(why, PIM_ERROR_INPUT, "%s: cannot read it: %s", name, strerror(errno));
}

static pim_error attach(pim_file *file, int descriptor, pim_message *why)
{
    struct stat status;
    file->descriptor = descriptor;
    if (fstat(descriptor, &status) != 0)
        return unreadable(file->name, why);
    if (S_ISDIR(status.st_mode))
        return FAIL(why, PIM_ERROR_INPUT, "%s is a folder, not a file", file->name);
    /* Standard input may be a file of which the shell has read a part. */
    off_t start = S_ISREG(status.st_mode) ? lseek(descriptor, 0, SEEK_CUR) : -1;
    bool sized = start >= 0 && start <= status.st_size;
    file->size_bytes = sized ? (uint64_t)(status.st_size - start) : PIM_FILE_SIZE_UNKNOWN;
    return PIM_OK;
}

pim_error pim_file_open_descriptor(const char *name, int descriptor, pim_file **file,
                                   pim_message *why)
{
    *file = NULL;
    pim_error error = create(name, PIM_FILE_WINDOW_BYTES, file, why);
    if (error != PIM_OK) {
        close(descriptor);
        return error;
    }
    error = attach(*file, descriptor, why);
    if (error != PIM_OK) {
        pim_file_close(*file);
        *file = NULL;
    }
    return error;
}

pim_error pim_file_open(const char *path, pim_file **file, pim_message *why)
{
    bool is_standard = strcmp(path, "-") == 0;
    const char *name = is_standard ? "standard input" : path;
    int descriptor =
        is_standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    *file = NULL;
    if (descriptor < 0)
        return unreadable(name, why);
    return pim_file_open_descriptor(name, descriptor, file, why);
}

pim_error pim_file_open_memory(const char *name, const void *data, size_t size_bytes,
                               pim_file **file, pim_message *why)
{
    *file = NULL;
    TRY(create(name, 0, file, why));
    (*file)->ended = true;
    (*file)->size_bytes = size_bytes;
    if (size_bytes > 0)
        (*file)->unread = (pim_bytes){data, size_bytes};
    return PIM_OK;
}

void pim_file_close(pim_file *file)
{
    if (!file)
        return;
    if (file->descriptor >= 0)
        close(file->descriptor);
    free(file->name);
    free(file);
}

const char *pim_file_name(const pim_file *file)
{
    return file->name;
}

uint64_t pim_file_size(const pim_file *file)
{
    return file->size_bytes;
}

static pim_error refill(pim_file *file, size_t wanted_bytes, pim_message *why)
{
    enum { SPARSE_READ_BYTES = 512 };
    /* A reader that leaps over whole windows will not use the rest of this one either. */
    bool sparse =
        file->owed_bytes >= PIM_FILE_WINDOW_BYTES / 8 && wanted_bytes <= SPARSE_READ_BYTES;
    size_t room_bytes = sparse ? SPARSE_READ_BYTES : PIM_FILE_WINDOW_BYTES;
    if (file->owed_bytes > 0 && lseek(file->descriptor, (off_t)file->owed_bytes, SEEK_CUR) < 0)
        return unreadable(file->name, why);
    file->owed_bytes = 0;

    pim_bytes *unread = &file->unread;
    memmove(file->window, unread->data, unread->count);
    unread->data = file->window;
    while (unread->count < wanted_bytes && !file->ended) {
        ssize_t got =
            read(file->descriptor, file->window + unread->count, room_bytes - unread->count);
        if (got < 0 && errno != EINTR)
            return unreadable(file->name, why);
        file->ended = got == 0;
        unread->count += got > 0 ? (size_t)got : 0;
    }
    return PIM_OK;
}

pim_error pim_file_peek(pim_file *file, size_t wanted_bytes, pim_bytes *next, pim_message *why)
{
    if (wanted_bytes > PIM_FILE_WINDOW_BYTES)
        wanted_bytes = PIM_FILE_WINDOW_BYTES;
    if (file->unread.count < wanted_bytes && !file->ended)
        TRY(refill(file, wanted_bytes, why));
    *next = file->unread;
    return PIM_OK;
}

void pim_file_skip(pim_file *file, uint64_t count_bytes)
{
    size_t held_bytes = count_bytes < file->unread.count ? (size_t)count_bytes : file->unread.count;
    file->unread.data += held_bytes;
    file->unread.count -= held_bytes;
    file->owed_bytes += count_bytes - held_bytes;
}

bool pim_is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return path && other && stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

pim_error pim_file_refuse_packed(pim_file *file, pim_message *why)
{
    static const struct {
        const char *magic, *kind, *command;
    } packings[] = {
        {"\x1f\x8b\x08", "compressed with gzip", "gunzip (or zcat)"},
        {"\x28\xb5\x2f\xfd", "compressed with zstd", "unzstd"},
        {"\xfd\x37zXZ", "compressed with xz", "unxz"},
        {"BZh?1AY&SY", "compressed with bzip2", "bunzip2"},
        {"\x04\x22\x4d\x18", "compressed with lz4", "unlz4"},
        {"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", "7z x"},
        {"PK\x03\x04", "a zip archive or a spreadsheet", "unzip, or save the sheet as CSV"},
    };
    pim_bytes next;
    TRY(pim_file_peek(file, 16, &next, why));
    for (size_t i = 0; i < COUNT_OF(packings); i++) {
        const char *magic = packings[i].magic;
        size_t at = 0;
        while (magic[at] && at < next.count &&
               (magic[at] == '?' || (uint8_t)magic[at] == next.data[at]))
            at++;
        if (!magic[at])
            return FAIL(why, PIM_ERROR_INPUT, "%s is %s: unpack it with %s", file->name,
                        packings[i].kind, packings[i].command);
    }
    return PIM_OK;
}
