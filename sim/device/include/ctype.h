/* The kinds of ASCII character. */
#ifndef PIM_CTYPE_H
#define PIM_CTYPE_H

static inline int isdigit(int c)
{
    return (unsigned)c - '0' < 10;
}

static inline int islower(int c)
{
    return (unsigned)c - 'a' < 26;
}

static inline int isupper(int c)
{
    return (unsigned)c - 'A' < 26;
}

static inline int isalpha(int c)
{
    return islower(c | 0x20);
}

static inline int isalnum(int c)
{
    return isalpha(c) || isdigit(c);
}

static inline int isxdigit(int c)
{
    return isdigit(c) || ((unsigned)c | 0x20) - 'a' < 6;
}

static inline int isblank(int c)
{
    return c == ' ' || c == '\t';
}

static inline int isspace(int c)
{
    return c == ' ' || (unsigned)c - '\t' < 5;
}

static inline int iscntrl(int c)
{
    return c < ' ' || c == 0x7f;
}

static inline int isprint(int c)
{
    return !iscntrl(c);
}

static inline int isgraph(int c)
{
    return isprint(c) && c != ' ';
}

static inline int ispunct(int c)
{
    return isgraph(c) && c < 0x80 && !isalnum(c);
}

static inline int tolower(int c)
{
    return isupper(c) ? c | 0x20 : c;
}

static inline int toupper(int c)
{
    return islower(c) ? c & ~0x20 : c;
}

#endif
