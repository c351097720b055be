/* Copying and filling. pimcc chooses the routine by the memories and the alignment. Those for MRAM
 * move 8 bytes a DMA, as UPMEM's do. */
#include <attributes.h>
#include <mram.h>
#include <stdbool.h>
#include <string.h>

typedef uint32_t __attribute__((may_alias)) word;
typedef __mram_ptr uint8_t mram_byte;

/* ---- WRAM ---- */

__attribute__((always_inline)) static void copy_words(void *to, const void *from, size_t bytes)
{
    for (size_t i = 0; i < bytes / sizeof(word); i++)
        ((word *)to)[i] = ((const word *)from)[i];
}

__attribute__((always_inline)) static void set_words(void *to, uint8_t byte, size_t bytes)
{
    for (size_t i = 0; i < bytes / sizeof(word); i++)
        ((word *)to)[i] = byte * 0x01010101u;
}

void __memcpy_words(void *to, const void *from, size_t bytes)
{
    copy_words(to, from, bytes);
}

void __memset_words(void *to, uint8_t byte, size_t bytes)
{
    set_words(to, byte, bytes);
}

/* The bytes from `address` to the next multiple of `unit`, but no more than `most`. */
static size_t head_bytes(uintptr_t address, size_t unit, size_t most)
{
    return -address % unit < most ? -address % unit : most;
}

/* Copies upward, which memmove relies on. */
__weak void *memcpy(void *to, const void *from, size_t bytes)
{
    uint8_t *target = to, *end = target + bytes;
    const uint8_t *source = from;
    if (((uintptr_t)to ^ (uintptr_t)from) % sizeof(word) == 0) {
        for (size_t head = head_bytes((uintptr_t)to, sizeof(word), bytes); head > 0; head--)
            *target++ = *source++;
        size_t body = (size_t)(end - target) & -sizeof(word);
        copy_words(target, source, body);
        target += body;
        source += body;
    }
    while (target != end)
        *target++ = *source++;
    return to;
}

__weak void *memmove(void *to, const void *from, size_t bytes)
{
    if ((uintptr_t)to - (uintptr_t)from >= bytes)
        return memcpy(to, from, bytes);
    if (((uintptr_t)to | (uintptr_t)from | bytes) % sizeof(word) == 0)
        for (size_t i = bytes / sizeof(word); i-- > 0;)
            ((word *)to)[i] = ((const word *)from)[i];
    else
        while (bytes-- > 0)
            ((char *)to)[bytes] = ((const char *)from)[bytes];
    return to;
}

__weak void *memset(void *to, int byte, size_t bytes)
{
    uint8_t *target = to, *end = target + bytes;
    for (size_t head = head_bytes((uintptr_t)to, sizeof(word), bytes); head > 0; head--)
        *target++ = (uint8_t)byte;
    size_t body = (size_t)(end - target) & -sizeof(word);
    set_words(target, (uint8_t)byte, body);
    for (target += body; target != end;)
        *target++ = (uint8_t)byte;
    return to;
}

/* ---- MRAM ---- */

static size_t skew_of(const mram_byte *address)
{
    return (uintptr_t)address % 8;
}

/* How many of `bytes` lie in the word of MRAM that holds `address`. */
static size_t in_word(const mram_byte *address, size_t bytes)
{
    return 8 - skew_of(address) < bytes ? 8 - skew_of(address) : bytes;
}

void __memcpy_wm(uint8_t *to, const mram_byte *from, size_t bytes)
{
    while (bytes > 0) {
        size_t whole = ((uintptr_t)to | skew_of(from)) % 8 == 0 ? bytes & ~7u : 0;
        for (size_t done = 0; done < whole; done += 8)
            mram_read(from + done, to + done, 8);
        to += whole;
        from += whole;
        bytes -= whole;
        size_t step = in_word(from, bytes);
        if (step == 0)
            break;
        __dma_aligned uint8_t held[8];
        mram_read(from - skew_of(from), held, 8);
        memcpy(to, held + skew_of(from), step);
        to += step;
        from += step;
        bytes -= step;
    }
}

void __memcpy_mw(mram_byte *to, const uint8_t *from, size_t bytes)
{
    while (bytes > 0) {
        size_t whole = (skew_of(to) | (uintptr_t)from) % 8 == 0 ? bytes & ~7u : 0;
        for (size_t done = 0; done < whole; done += 8)
            mram_write(from + done, to + done, 8);
        to += whole;
        from += whole;
        bytes -= whole;
        size_t step = in_word(to, bytes);
        if (step == 0)
            break;
        __dma_aligned uint8_t held[8];
        if (step < 8)
            mram_read(to - skew_of(to), held, 8);
        memcpy(held + skew_of(to), from, step);
        mram_write(held, to - skew_of(to), 8);
        to += step;
        from += step;
        bytes -= step;
    }
}

/* Up to 8 bytes, wherever they lie. */
static __noinline void copy_few(mram_byte *to, const mram_byte *from, size_t bytes)
{
    __dma_aligned uint8_t held[8];
    __memcpy_wm(held, from, bytes);
    __memcpy_mw(to, held, bytes);
}

/* Copies upward too. */
void __memcpy_mm(mram_byte *to, const mram_byte *from, size_t bytes)
{
    __dma_aligned uint8_t held[16];
    size_t done = head_bytes((uintptr_t)to, 8, bytes), skew = skew_of(from + done);
    if (done > 0)
        copy_few(to, from, done);
    if (skew == 0) {
        for (; bytes - done >= 8; done += 8) {
            mram_read(from + done, held, 8);
            mram_write(held, to + done, 8);
        }
    }
    for (; bytes - done >= 8; done += 8) {
        mram_read(from + done - skew, held, 16);
        memcpy(held, held + skew, 8);
        mram_write(held, to + done, 8);
    }
    if (done < bytes)
        copy_few(to + done, from + done, bytes - done);
}

void __memmove_mm(mram_byte *to, const mram_byte *from, size_t bytes)
{
    if ((uintptr_t)to - (uintptr_t)from >= bytes) {
        __memcpy_mm(to, from, bytes);
        return;
    }
    while (bytes > 0) {
        __dma_aligned uint8_t held[8];
        size_t step = skew_of(to + bytes - 1) + 1;
        step = step < bytes ? step : bytes;
        bytes -= step;
        if (step == 8 && skew_of(from + bytes) == 0) {
            mram_read(from + bytes, held, 8);
            mram_write(held, to + bytes, 8);
        } else {
            copy_few(to + bytes, from + bytes, step);
        }
    }
}

void __memset_mram(mram_byte *to, uint8_t byte, size_t bytes)
{
    __dma_aligned uint8_t pattern[8];
    set_words(pattern, byte, 8);
    size_t done = head_bytes((uintptr_t)to, 8, bytes);
    if (done > 0)
        __memcpy_mw(to, pattern, done);
    for (; bytes - done >= 8; done += 8)
        mram_write(pattern, to + done, 8);
    if (done < bytes)
        __memcpy_mw(to + done, pattern, bytes - done);
}
