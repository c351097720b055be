/* string.h and stdlib.h, but for what blocks.c has. All are weak, so that a program may bring its
 * own. */
#include <attributes.h>
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

__weak int memcmp(const void *left, const void *right, size_t bytes)
{
    const uint8_t *a = left, *b = right;
    for (size_t i = 0; i < bytes; i++)
        if (a[i] != b[i])
            return a[i] - b[i];
    return 0;
}

__weak void *memchr(const void *block, int byte, size_t bytes)
{
    for (const uint8_t *at = block; bytes > 0; at++, bytes--)
        if (*at == (uint8_t)byte)
            return (void *)at;
    return NULL;
}

__weak size_t strnlen(const char *text, size_t most)
{
    size_t length = 0;
    while (length < most && text[length])
        length++;
    return length;
}

__weak size_t strlen(const char *text)
{
    return strnlen(text, SIZE_MAX);
}

__weak int strncmp(const char *left, const char *right, size_t most)
{
    for (; most > 0; left++, right++, most--)
        if (*left != *right || !*left)
            return (uint8_t)*left - (uint8_t)*right;
    return 0;
}

__weak int strcmp(const char *left, const char *right)
{
    return strncmp(left, right, SIZE_MAX);
}

__weak char *strcpy(char *to, const char *from)
{
    return memcpy(to, from, strlen(from) + 1);
}

__weak char *strncpy(char *to, const char *from, size_t bytes)
{
    size_t length = strnlen(from, bytes);
    memset(to + length, 0, bytes - length);
    return memcpy(to, from, length);
}

__weak char *strncat(char *to, const char *from, size_t most)
{
    char *end = to + strlen(to);
    size_t length = strnlen(from, most);
    memcpy(end, from, length);
    end[length] = '\0';
    return to;
}

__weak char *strcat(char *to, const char *from)
{
    return strncat(to, from, SIZE_MAX);
}

__weak char *strchr(const char *text, int character)
{
    return memchr(text, character, strlen(text) + 1);
}

__weak char *strrchr(const char *text, int character)
{
    for (size_t i = strlen(text) + 1; i-- > 0;)
        if (text[i] == (char)character)
            return (char *)text + i;
    return NULL;
}

__weak char *strstr(const char *text, const char *part)
{
    size_t length = strlen(part);
    for (; strncmp(text, part, length) != 0; text++)
        if (!*text)
            return NULL;
    return (char *)text;
}

__weak char *stpcpy(char *to, const char *from)
{
    return strcpy(to, from) + strlen(from); /* NOLINT(clang-analyzer-security.insecureAPI.strcpy) */
}

__weak char *stpncpy(char *to, const char *from, size_t bytes)
{
    return strncpy(to, from, bytes) + strnlen(from, bytes);
}

static size_t span(const char *text, const char *set, bool inside)
{
    size_t length = 0;
    while (text[length] && (strchr(set, text[length]) != NULL) == inside)
        length++;
    return length;
}

__weak size_t strspn(const char *text, const char *accepted)
{
    return span(text, accepted, true);
}

__weak size_t strcspn(const char *text, const char *rejected)
{
    return span(text, rejected, false);
}

__weak char *strpbrk(const char *text, const char *accepted)
{
    text += strcspn(text, accepted);
    return *text ? (char *)text : NULL;
}

__weak char *strsep(char **rest, const char *separators)
{
    char *field = *rest, *end = field ? strpbrk(field, separators) : NULL;
    if (end)
        *end++ = '\0';
    *rest = end;
    return field;
}

__weak char *strtok_r(char *text, const char *separators, char **rest)
{
    char *start = text ? text : *rest;
    start = start ? start + strspn(start, separators) : NULL;
    *rest = start && *start ? start : NULL;
    return strsep(rest, separators);
}

__weak char *strerror(int number)
{
    return number == 0          ? "Success"
           : number == ENOMEM   ? "Cannot allocate memory"
           : number == EINVAL   ? "Invalid argument"
           : number == ERANGE   ? "Numerical result out of range"
           : number == EALREADY ? "Operation already in progress"
                                : "Unknown error";
}

static char *change_case(char *text, char first)
{
    for (char *at = text; *at; at++)
        if (*at >= first && *at < first + 26)
            *at ^= 'a' ^ 'A';
    return text;
}

__weak char *strlwr(char *text)
{
    return change_case(text, 'A');
}

__weak char *strupr(char *text)
{
    return change_case(text, 'a');
}

__weak char *strrev(char *text)
{
    for (char *left = text, *right = text + strlen(text); left + 1 < right; left++) {
        char first = *left;
        *left = *--right;
        *right = first;
    }
    return text;
}

__weak long long atol(const char *text)
{
    while (*text == ' ' || (*text >= '\t' && *text <= '\r'))
        text++;
    bool negative = *text == '-';
    if (negative || *text == '+')
        text++;
    uint64_t value = 0;
    for (; *text >= '0' && *text <= '9'; text++)
        value = value * 10 + (unsigned)(*text - '0');
    return (long long)(negative ? -value : value);
}

__weak int atoi(const char *text)
{
    return (int)atol(text);
}
