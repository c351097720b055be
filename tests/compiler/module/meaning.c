/* C whose meaning depends on the target. Most scenes check themselves. */
#include "meaning.h"

#include <assert.h>
#include <attributes.h>
#include <mram.h>
#include <string.h>

#if !defined(DPU) || !defined(__DPU__) || !defined(__dpu_v1A__) || defined(__riscv) ||             \
    defined(memcpy) || LONG_MAX >> 62 != 1
#error "the macros are not those of UPMEM's compiler"
#endif

enum { AREA_BYTES = 64 };

typedef struct record {
    uint64_t key;
    uint16_t small;
    uint8_t text[30];
} record;

typedef struct __attribute__((packed)) packed {
    uint8_t tag;
    uint64_t value;
    uint32_t field : 20;
} packed;

__host scene cue;
__host uint64_t results[SCENE_RESULTS], operands[PAIRS][2];
__mram_noinit uint64_t values[PAIRS][MOST_EXPRESSIONS];
__mram_noinit uint8_t far[1 << 17];
__mram record records[2] = {{1ull << 40, 7, "first"}};
__mram packed tight = {1, 0x1122334455667788, 99};
__mram uint8_t area[AREA_BYTES];

static void evaluate_all(void)
{
    for (uint32_t i = 0; i < PAIRS; i++) {
        uint64_t row[MOST_EXPRESSIONS] = {0};
        evaluate(operands[i][0], operands[i][1], row);
        mram_write(row, values[i], sizeof row);
    }
}

static __noinline uint64_t sum_between(const __mram_ptr uint64_t *at,
                                       const __mram_ptr uint64_t *end)
{
    uint64_t sum = 0;
    while (at < end)
        sum += *at++;
    return sum;
}

static __noinline __mram_ptr void *cast_back(void *plain)
{
    return (__mram_ptr void *)*(void *volatile *)&plain;
}

/* cue.a is an offset of `far` that is also an address in WRAM, and cue.b the host's address of it.
 */
static void point_into_mram(void)
{
    __mram_ptr uint64_t *word = (__mram_ptr uint64_t *)&far[cue.a - (uintptr_t)far];
    word[0] = 1ull << 50;
    word[1] = 3;
    assert((uintptr_t)word == cue.a);
    assert(*(volatile __mram_ptr uint64_t *)cue.a == 1ull << 50);
    assert(*(volatile __mram_ptr uint8_t *)(cue.b + 8) == 3);
    assert(sum_between(word, word + 2) == (1ull << 50) + 3);

    assert(cast_back((void *)word) == word && cast_back((void *)records) == records);

    record copy = records[cue.c];
    copy.small++;
    records[1] = copy;
    assert(records[1].key == 1ull << 40 && records[1].small == 8 && records[1].text[4] == 't');
    static struct {
        packed row[3];
        uint16_t tail;
    } table[5];
    volatile uint32_t three = 3, two = 2;
    assert((uintptr_t)&table[three].row[two].value - (uintptr_t)table ==
           3 * sizeof *table + 2 * sizeof(packed) + 1);
    tight.value += tight.field++;
    assert(tight.value == 0x1122334455667788 + 99 && tight.field == 100 && tight.tag == 1);
}

static void fill(uint8_t *model, uint8_t *wram)
{
    for (uint32_t i = 0; i < AREA_BYTES; i++) {
        model[i] = (uint8_t)(i + 1);
        wram[i] = (uint8_t)(i + 1);
    }
    mram_write(wram, area, AREA_BYTES);
}

/* Every way to move `bytes` from one offset to another, against a loop. */
static void copy_block(uint32_t to, uint32_t from, uint32_t bytes)
{
    __dma_aligned uint8_t model[AREA_BYTES], wram[AREA_BYTES], original[AREA_BYTES];
    for (uint32_t way = 0; way < 7; way++) {
        fill(original, wram);
        fill(model, wram);
        for (uint32_t i = 0; i < bytes; i++)
            model[to + i] = way < 5 ? original[from + i] : 0xa5;
        if (way == 0)
            memcpy(wram + to, original + from, bytes);
        else if (way == 1)
            memmove(wram + to, wram + from, bytes);
        else if (way == 2)
            memcpy(wram + to, area + from, bytes);
        else if (way == 3)
            memcpy(area + to, original + from, bytes);
        else if (way == 4)
            memmove(area + to, area + from, bytes);
        else if (way == 5)
            memset(area + to, 0xa5, bytes);
        else
            memset(wram + to, 0xa5, bytes);
        if (way >= 3 && way <= 5)
            mram_read(area, wram, AREA_BYTES);
        assert(memcmp(model, wram, AREA_BYTES) == 0);
    }
}

static void copy_blocks(void)
{
    static const uint8_t lengths[] = {0, 1, 3, 7, 8, 9, 16, 23, 40};
    for (uint32_t to = 0; to < 18; to++)
        for (uint32_t i = 0; i < sizeof lengths; i++)
            copy_block(to, cue.a, lengths[i]);
    record pair[2];
    memcpy(pair, &(record){3, 4, "five"}, sizeof *pair);
    pair[1] = pair[0];
    assert(pair[1].key + pair[1].small == 7);
}

static __noinline uintptr_t number_of(void *address)
{
    return *(volatile uintptr_t *)&(uintptr_t){(uintptr_t)address};
}

/* The frames are of several sizes, so that some start at an odd multiple of 8. */
static __noinline void use_stack_arrays_at(uint32_t depth)
{
    uint8_t three[3], sixteen[16];
    uint32_t words[5];
    assert((number_of(three) | number_of(sixteen) | number_of(words)) % 8 == 0);
    for (uint8_t *at = sixteen + sizeof sixteen; at > sixteen;)
        *(volatile uint8_t *)--at = (uint8_t)depth;
    if (depth > 0)
        use_stack_arrays_at(depth - 1);
    assert(*(volatile uint8_t *)sixteen == depth);
}

/* Too large for one instruction to open. */
static __noinline void use_large_frame(void)
{
    volatile uint8_t large[2500], small[9];
    large[0] = large[sizeof large - 1] = small[0] = 77;
    use_stack_arrays_at(1);
    assert(large[0] + large[sizeof large - 1] + small[0] == 3 * 77 &&
           number_of((void *)large) % 8 == 0);
}

static __noinline void use_stack_arrays(void)
{
    __aligned(16) uint8_t wide[16];
    assert(number_of(wide) % 16 == 0);
    use_stack_arrays_at(cue.a);
    use_large_frame();
}

static void use_strings(void)
{
    char text[] = ",One,,two;", *rest, *fields = text;
    const char *volatile word = "abcde", *volatile number = " -12345678901";
    assert(strspn(word, "ba") == 2 && strcspn(word, "ed") == 3 && *strpbrk(word, "dc") == 'c');
    assert(strcmp(strupr(strtok_r(text, ",;", &rest)), "ONE") == 0);
    assert(strcmp(strrev(strtok_r(NULL, ",;", &rest)), "owt") == 0 && !strtok_r(NULL, ",;", &rest));
    assert(*strsep(&fields, ",") == '\0' && strcmp(strlwr(fields), "one") == 0);
    assert(stpcpy(text, word) == text + 5 && stpncpy(text, word, 3) == text + 3);
    assert(atol(number) == -12345678901 && atoi(number + 9) == 8901);
}

static void misalign(void)
{
    __mram_ptr uint8_t *place = area + cue.a;
    results[0] = *(volatile __mram_ptr uint64_t *)place;
}

int main(void)
{
    static void (*const scenes[])(void) = {
        [EVALUATE] = evaluate_all,   [POINT_INTO_MRAM] = point_into_mram,
        [COPY_BLOCKS] = copy_blocks, [USE_STACK_ARRAYS] = use_stack_arrays,
        [USE_STRINGS] = use_strings, [MISALIGN] = misalign};
    scenes[cue.name]();
    return 0;
}
