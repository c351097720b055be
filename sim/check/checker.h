/* What the checker's files share.
 *
 *     shadows.c    which bits of memory were written, and which pointers WRAM holds
 *     flow.c       how operations pass those on
 *     objects.c    variables and heap blocks: their tags, their bounds and their names
 *     clocks.c     which tasklet has synchronised with which
 *     marks.c      what the program does on purpose
 *     races.c      the last accesses to each word
 *     accesses.c   loads, stores and DMAs, which bring all that together
 */
#ifndef SIM_CHECK_CHECKER_H
#define SIM_CHECK_CHECKER_H

#include "sim/check/check.h"
#include "sim/core/backtrace.h"
#include "sim/core/inspector.h"

#define RARELY(condition) __builtin_expect(!!(condition), 0)

static inline uint32_t unwritten_bits(pim_shadow shadow)
{
    return (uint32_t)shadow;
}

static inline uint32_t tag_of(pim_shadow shadow)
{
    return (uint32_t)(shadow >> PIM_TAG_SHIFT);
}

static inline pim_shadow shadow_of(uint32_t tag, uint32_t unwritten)
{
    return (pim_shadow)tag << PIM_TAG_SHIFT | unwritten;
}

static inline bool is_mram(uint32_t address)
{
    return address >= PIM_GUEST_MRAM;
}

typedef enum object_kind { NO_OBJECT, VARIABLE, HEAP_BLOCK, FREED_BLOCK, LOCAL } object_kind;

typedef struct pim_object {
    const char *name;
    uint32_t address, size_bytes;
    object_kind kind;
    uint32_t owner; /* the tasklet that allocated a block, or whose stack holds a local */
    union {
        uint32_t position; /* of the call that allocated a block */
        uint32_t depth;    /* of a local's frame */
    };
    uint64_t stamp; /* of a local: the number of calls made before its address was last taken */
} pim_object;

#define SHADOW_PAGE_BYTES 4096u
#define INVERTED 0xffffffffull

/* What lasts from one launch of a module to the next. */
typedef struct pim_shadows {
    pim_shadow *wram; /* of each word, with its low half inverted, so that zero is unwritten */
    uint8_t **mram;   /* for each page, its written bits: see shadows.c */
    uint32_t wram_bytes, mram_bytes, mram_pages_used;
    bool mram_was_used; /* by a program that was not checked, so all of it may have been written */

    pim_object *blocks; /* since the last mem_reset, in order of address */
    uint32_t block_count, resets;
    uint32_t heap_top, heap_peak; /* addresses: what lies between was freed */
    uint32_t reset_position, reset_tasklet;
    pim_object *locals; /* a hash table */
    uint32_t local_count;
    uint64_t calls;
} pim_shadows;

/* A tasklet's number in the low bits, and above them how often it has released something. */
typedef uint32_t pim_epoch;

#define EPOCH_ID_BITS 5

/* For each tasklet, the last of its epochs that is known to be over. The rest stay 0. */
typedef struct pim_clock {
    pim_epoch of[1 << EPOCH_ID_BITS];
} pim_clock;

static inline bool is_over(const pim_clock *clock, pim_epoch epoch)
{
    return epoch <= clock->of[epoch % (1u << EPOCH_ID_BITS)];
}

typedef struct pim_access {
    pim_epoch epoch;
    pim_site site;
} pim_access;

/* The history of a byte or a word. races.c has the rules. */
typedef struct pim_cell {
    pim_access write, read;
} pim_cell;

#define CHUNK_CELLS 32u
#define MOST_MARKS 256
#define MOST_POOL_BLOCKS 16384

#define MARKED_SITES_KEPT 256

typedef enum mark_kind {
    MARK_RACY,      /* a variable, or a function with its callees, whose races are deliberate */
    MARK_FLAG,      /* a variable that orders whoever reads it after whoever wrote it */
    MARK_UNWRITTEN, /* a variable or a function on whose unwritten bytes a branch may depend */
    MARK_KIND_COUNT
} mark_kind;

typedef struct program_mark {
    const char *name;
    mark_kind kind;
    pim_clock clock; /* of a flag */
} program_mark;

/* What one thread of the host needs during a run. */
typedef struct pim_checker {
    pim_clock clocks[PIM_MOST_TASKLETS], lock_clocks[PIM_MOST_LOCKS];
    bool lock_has_clock[PIM_MOST_LOCKS];

    pim_cell **chunks; /* for each piece of WRAM and MRAM, its cells, or NULL */
    uint32_t *used_chunks, used_count, chunk_count;
    pim_access *pool[MOST_POOL_BLOCKS];
    uint32_t pool_used, free_readers;

    const pim_executable *marked; /* the program whose marks these are */
    program_mark marks[MOST_MARKS];
    uint32_t mark_count;
    pim_site marked_sites[MARK_KIND_COUNT][MARKED_SITES_KEPT]; /* a cache */

    struct {
        uint64_t stamp; /* the number of calls made before it was entered */
        uint32_t base;  /* in UPMEM's code, its stack pointer when it last made a call */
    } frames[PIM_MOST_TASKLETS][PIM_MOST_CALLERS];
} pim_checker;

static inline pim_checker *checker_of(const pim_tasklet *tasklet)
{
    return tasklet->run->inspector->checker;
}

/* One access by the program. */
typedef struct pim_touch {
    pim_tasklet *tasklet;
    uint32_t position;
    uint32_t address, bytes;
    bool writes, by_dma;
} pim_touch;

static inline uint32_t instruction_of(const pim_touch *touch)
{
    return PIM_GUEST_IRAM + 4 * touch->position;
}

/* ---- shadows.c ---- */

/* Of 1, 2 or 4 aligned bytes. Unwritten bits that come from nowhere else get their own address. */
pim_shadow pim_shadows_read(const pim_shadows *shadows, uint32_t address, uint32_t bytes);

/* These return false if there is no memory. */
bool pim_shadows_write(pim_shadows *shadows, uint32_t address, uint32_t bytes, pim_shadow value);
bool pim_shadows_fill(pim_shadows *shadows, uint32_t address, uint32_t bytes, bool written);
bool pim_shadows_copy(pim_shadows *shadows, uint32_t wram, uint32_t mram, uint32_t bytes,
                      bool to_mram);

/* ---- flow.c ---- */

pim_shadow pim_check_flow(pim_context *context, enum pim_flow flow, uint32_t a, uint32_t b,
                          pim_shadow of_a, pim_shadow of_b);

/* ---- objects.c ---- */

pim_shadow pim_check_variable(pim_context *context, uint32_t address);
pim_shadow pim_check_local(pim_context *context, uint32_t address, uint32_t bytes,
                           const char *name);

/* What a pointer with this tag points into, and what holds the start of an access. */
pim_object pim_object_tagged(const pim_module *module, uint32_t tag);
pim_object pim_object_at(const pim_touch *touch);

/* Whether a tag's object holds the range for certain. If not, ask pim_object_tagged. */
bool pim_object_holds(const pim_module *module, uint32_t tag, uint32_t address, uint32_t bytes);

/* The common case of that, where the tag is a variable's. */
static inline bool pim_variable_holds(const pim_module *module, uint32_t tag, uint32_t address,
                                      uint32_t bytes)
{
    if (tag - 1 >= module->program->variable_count)
        return false;
    const pim_variable *variable = &module->program->variables[tag - 1];
    return (uint64_t)(address - variable->address) + bytes <= variable->size_bytes;
}

/* These append what the object is, and where an access starts. */
void pim_name_object(const pim_run *run, const pim_object *object, pim_message *text);
void pim_name_address(const pim_touch *touch, pim_message *text);

/* ---- clocks.c ---- */

void pim_clocks_start(pim_run *run);
void pim_clock_acquire(pim_tasklet *tasklet, const pim_clock *from);
void pim_clock_release(pim_tasklet *tasklet, pim_clock *to);

/* ---- marks.c ---- */

void pim_marks_read(pim_checker *checker, const pim_executable *program);
bool pim_mark_names(const program_mark *mark, const char *symbol);

/* Whether the variable at an address has such a mark, and whether a function of a site has. */
bool pim_marks_variable(const pim_checker *checker, mark_kind kind, uint32_t address);
bool pim_marks_site(pim_inspector *inspector, mark_kind kind, pim_site site);

/* ---- races.c ---- */

/* Forgets every access so far. */
void pim_races_forget(pim_checker *checker);

/* Sizes the tables for a chip, and reads a program's marks. Faults if there is no memory. */
void pim_races_start(pim_run *run);

/* Of MRAM that a DMA will reach once other tasklets have run, which hides the host's cache misses.
 */
void pim_races_prefetch(const pim_run *run, uint32_t address, uint32_t bytes);

void pim_races_note(const pim_touch *touch);

/* The same for a word of WRAM whose earlier accesses are all over. Any other is left alone. */
static inline bool pim_races_note_word(pim_tasklet *tasklet, uint32_t position, uint32_t word,
                                       bool writes)
{
    const pim_checker *checker = checker_of(tasklet);
    const pim_clock *clock = &checker->clocks[tasklet->id];
    pim_cell *cell = checker->chunks[word / CHUNK_CELLS];
    if (RARELY(!cell))
        return false;
    cell += word % CHUNK_CELLS;
    if (RARELY(!is_over(clock, cell->write.epoch) || !is_over(clock, cell->read.epoch)))
        return false;
    pim_access access = {clock->of[tasklet->id], pim_site_of(tasklet->node, position)};
    if (writes)
        *cell = (pim_cell){.write = access};
    else
        cell->read = access;
    return true;
}

/* ---- accesses.c ---- */

/* As in "a store of 4 bytes". */
const char *pim_touch_name(const pim_touch *touch);

#endif
