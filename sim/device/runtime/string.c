/* string.h and stdlib.h. All are weak, so that a program may bring its own. */
#include <attributes.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef uint32_t __attribute__((may_alias)) word;

static bool whole_words(const void *to, const void *from, size_t bytes)
{
    return ((uintptr_t)to | (uintptr_t)from | bytes) % sizeof(word) == 0;
}

/* Copies upward, which memmove relies on. */
__weak void *memcpy(void *to, const void *from, size_t bytes)
{
    size_t done = 0;
    if (whole_words(to, from, 0))
        for (; done + sizeof(word) <= bytes; done += sizeof(word))
            *(word *)((char *)to + done) = *(const word *)((const char *)from + done);
    for (; done < bytes; done++)
        ((char *)to)[done] = ((const char *)from)[done];
    return to;
}

__weak void *memmove(void *to, const void *from, size_t bytes)
{
    if ((uintptr_t)to - (uintptr_t)from >= bytes)
        return memcpy(to, from, bytes);
    if (whole_words(to, from, bytes))
        for (size_t i = bytes / sizeof(word); i-- > 0;)
            ((word *)to)[i] = ((const word *)from)[i];
    else
        while (bytes-- > 0)
            ((char *)to)[bytes] = ((const char *)from)[bytes];
    return to;
}

__weak void *memset(void *to, int byte, size_t bytes)
{
    word pattern = (uint8_t)byte;
    pattern |= pattern << 8;
    pattern |= pattern << 16;
    size_t done = 0;
    if (whole_words(to, NULL, 0))
        for (; done + sizeof(word) <= bytes; done += sizeof(word))
            *(word *)((char *)to + done) = pattern;
    for (; done < bytes; done++)
        ((char *)to)[done] = (char)byte;
    return to;
}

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

__weak int abs(int value)
{
    return value < 0 ? -value : value;
}

__weak long labs(long value)
{
    return abs((int)value);
}

__weak long long llabs(long long value)
{
    return value < 0 ? -value : value;
}

__weak int atoi(const char *text)
{
    while (*text == ' ' || (*text >= '\t' && *text <= '\r'))
        text++;
    bool negative = *text == '-';
    if (negative || *text == '+')
        text++;
    unsigned value = 0;
    for (; *text >= '0' && *text <= '9'; text++)
        value = value * 10 + (unsigned)(*text - '0');
    return (int)(negative ? -value : value);
}
