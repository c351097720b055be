/* Strings and blocks of memory. */
#ifndef PIM_STRING_H
#define PIM_STRING_H

#include <attributes.h>
#include <stddef.h>

/* The first three take MRAM pointers too. */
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
char *stpcpy(char *to, const char *from);
char *stpncpy(char *to, const char *from, size_t bytes);
size_t strspn(const char *text, const char *accepted);
size_t strcspn(const char *text, const char *rejected);
char *strpbrk(const char *text, const char *accepted);
char *strtok_r(char *text, const char *separators, char **rest);
char *strsep(char **rest, const char *separators);
char *strerror(int number);

/* These change the string in place, and return it. */
char *strlwr(char *text);
char *strupr(char *text);
char *strrev(char *text);

/* There is only the C locale. */
#define strcoll strcmp
#define strxfrm strncpy

#endif
