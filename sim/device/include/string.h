/* Strings and blocks of memory. */
#ifndef PIM_STRING_H
#define PIM_STRING_H

#include <attributes.h>
#include <stddef.h>

void *memcpy(void *to, const void *from, size_t bytes);
void *memmove(void *to, const void *from, size_t bytes);
void *memset(void *to, int byte, size_t bytes);
int memcmp(const void *left, const void *right, size_t bytes);
void *memchr(const void *block, int byte, size_t bytes);

size_t strlen(const char *text);
size_t strnlen(const char *text, size_t most);
int strcmp(const char *left, const char *right);
int strncmp(const char *left, const char *right, size_t most);
char *strcpy(char *to, const char *from);
char *strncpy(char *to, const char *from, size_t bytes);
char *strcat(char *to, const char *from);
char *strncat(char *to, const char *from, size_t most);
char *strchr(const char *text, int character);
char *strrchr(const char *text, int character);
char *strstr(const char *text, const char *part);

/* These three take MRAM pointers too. */
#ifdef __PIMCC_CHECKING__
#define memcpy(to, from, bytes) memcpy((void *)(size_t)(to), (const void *)(size_t)(from), bytes)
#define memmove(to, from, bytes) memmove((void *)(size_t)(to), (const void *)(size_t)(from), bytes)
#define memset(to, byte, bytes) memset((void *)(size_t)(to), byte, bytes)
#endif

#endif
