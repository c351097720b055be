/* What every test program includes. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include <pim_fail.h>
#include <pim_random.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* The seed of a property test, printed so that TEST_SEED=n replays it. */
uint64_t test_seed(void);

/* Zeroed memory, or the test fails. */
void *test_array(size_t count, size_t item_bytes) __attribute__((returns_nonnull));

/* A name in the test's own folder that ends in XXXXXX, for mkstemp or mkdtemp. */
typedef struct test_path {
    char text[4096];
} test_path;

test_path test_temporary_path(void);

/* A whole file and a NUL, to be freed, or the test fails. */
char *test_file_text(const char *path) __attribute__((returns_nonnull));

void assert_contains(const char *text, const char *part);

#endif
