#include "tests/support/test.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

uint64_t test_seed(void)
{
    const char *given = getenv("TEST_SEED");
    uint64_t seed = given ? strtoull(given, NULL, 0) : 1;
    print_message("TEST_SEED=%" PRIu64 "\n", seed);
    return seed;
}

void *test_array(size_t count, size_t item_bytes)
{
    void *array = calloc(count ? count : 1, item_bytes);
    if (!array)
        abort();
    return array;
}

test_path test_temporary_path(void)
{
    test_path path;
    const char *folder = getenv("TMPDIR");
    (void)snprintf(path.text, sizeof path.text, "%s/test-XXXXXX", folder ? folder : "/tmp");
    return path;
}

char *test_file_text(const char *path)
{
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    size_t bytes = (size_t)status.st_size;
    char *text = test_array(bytes + 1, 1);
    FILE *file = fopen(path, "re");
    assert_non_null(file);
    assert_int_equal(fread(text, 1, bytes, file), bytes);
    (void)fclose(file);
    return text;
}

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("\"%s\" is not in \"%s\"", part, text);
}
