/* Data races, by the method of FastTrack (Flanagan and Freund, PLDI 2009).
 *
 * Each word has a cell with its last write and its last read. An access races with one of those if
 * the tasklet's clock does not cover its epoch. A cell stands for 8 bytes of MRAM, which no access
 * divides, or for 4 of WRAM. Rarer states have an epoch that no clock covers:
 *
 *     read is MANY        tasklets have read it side by side: `site` finds the last read of each
 *     write is BY_BYTE    it was accessed in parts: `site` finds a cell for each byte
 *     write is MARKED     the program has marked it: `site` is the number of the mark
 *
 * Cells come in chunks, on first touch, from a pool that each run starts again.
 */
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/check/checker.h"

enum { MARKED = (1 << EPOCH_ID_BITS) - 3, BY_BYTE, MANY };

#define POOL_BLOCK_ACCESSES (1u << 16)
#define ACCESSES_PER_CELL 2u

/* What one access needs at each of its cells. */
typedef struct visit {
    const pim_touch *touch;
    pim_checker *checker;
    const pim_clock *clock;
    pim_access access;
} visit;

/* ---- Memory ---- */

static pim_access *in_pool(const pim_checker *checker, uint32_t index)
{
    return &checker->pool[index / POOL_BLOCK_ACCESSES][index % POOL_BLOCK_ACCESSES];
}

/* Returns the index of so many empty accesses. */
static uint32_t take_from_pool(pim_run *run, uint32_t count)
{
    pim_checker *checker = run->inspector->checker;
    uint32_t index = checker->pool_used, room = POOL_BLOCK_ACCESSES - index % POOL_BLOCK_ACCESSES;
    index += count > room ? room : 0;
    uint32_t block = index / POOL_BLOCK_ACCESSES;
    if (block == MOST_POOL_BLOCKS ||
        (!checker->pool[block] &&
         !(checker->pool[block] = malloc(POOL_BLOCK_ACCESSES * sizeof(pim_access)))))
        pim_fault_host_memory(run, "checks");
    checker->pool_used = index + count;
    memset(in_pool(checker, index), 0, count * sizeof(pim_access));
    return index;
}

void pim_races_forget(pim_checker *checker)
{
    while (checker->used_count > 0)
        checker->chunks[checker->used_chunks[--checker->used_count]] = NULL;
    checker->pool_used = ACCESSES_PER_CELL; /* so that index 0 is none */
    checker->free_readers = 0;
}

void pim_checker_free(pim_checker *checker)
{
    if (!checker)
        return;
    for (uint32_t block = 0; block < MOST_POOL_BLOCKS && checker->pool[block]; block++)
        free(checker->pool[block]);
    free(checker->chunks);
    free(checker->used_chunks);
    free(checker);
}

/* Cells are numbered through WRAM, and from the next whole chunk on through MRAM. */
static uint32_t cell_number(const pim_chip *chip, uint32_t address)
{
    uint32_t wram_cells = (chip->wram_bytes / 4 / CHUNK_CELLS + 1) * CHUNK_CELLS;
    return is_mram(address) ? wram_cells + (address - PIM_GUEST_MRAM) / 8
                            : (address - PIM_GUEST_WRAM) / 4;
}

static __attribute__((noinline)) void add_chunk(pim_run *run, uint32_t chunk)
{
    pim_checker *checker = run->inspector->checker;
    checker->chunks[chunk] =
        (pim_cell *)in_pool(checker, take_from_pool(run, CHUNK_CELLS * ACCESSES_PER_CELL));
    checker->used_chunks[checker->used_count++] = chunk;
}

static inline pim_cell *cell_at(pim_run *run, const pim_checker *checker, uint32_t number)
{
    if (RARELY(!checker->chunks[number / CHUNK_CELLS]))
        add_chunk(run, number / CHUNK_CELLS);
    return &checker->chunks[number / CHUNK_CELLS][number % CHUNK_CELLS];
}

static pim_cell *bytes_of(pim_run *run, pim_cell *word)
{
    pim_checker *checker = run->inspector->checker;
    if (word->write.epoch == BY_BYTE)
        return (pim_cell *)in_pool(checker, word->write.site);
    uint32_t index = take_from_pool(run, 4 * ACCESSES_PER_CELL),
             tasklets = run->code->needs.tasklets;
    pim_cell *bytes = (pim_cell *)in_pool(checker, index);
    for (unsigned i = 0; i < 4; i++) {
        bytes[i] = *word;
        if (i > 0 && word->read.epoch == MANY) {
            bytes[i].read.site = take_from_pool(run, tasklets);
            memcpy(in_pool(checker, bytes[i].read.site), in_pool(checker, word->read.site),
                   tasklets * sizeof(pim_access));
        }
    }
    word->write = (pim_access){BY_BYTE, index};
    return bytes;
}

/* ---- The start of a run ---- */

static void mark_flag(pim_run *run, const pim_variable *flag, uint32_t mark)
{
    const pim_chip *chip = run->chip;
    uint32_t start = flag->address - (is_mram(flag->address) ? PIM_GUEST_MRAM : PIM_GUEST_WRAM);
    if ((uint64_t)start + flag->size_bytes >
        (is_mram(flag->address) ? chip->mram_bytes : chip->wram_bytes))
        return;
    for (uint32_t address = flag->address; address < flag->address + flag->size_bytes; address++) {
        pim_cell *cell = cell_at(run, run->inspector->checker, cell_number(chip, address));
        (is_mram(address) ? cell : &bytes_of(run, cell)[address % 4])->write =
            (pim_access){MARKED, mark};
    }
}

void pim_races_start(pim_run *run)
{
    pim_checker *checker = run->inspector->checker;
    const pim_executable *program = run->module->program;
    size_t chunks =
        cell_number(run->chip, PIM_GUEST_MRAM + run->chip->mram_bytes) / CHUNK_CELLS + 1;
    if (!checker->chunks)
        checker->chunks = calloc(chunks, sizeof(pim_cell *));
    if (!checker->used_chunks)
        checker->used_chunks = malloc(chunks * sizeof *checker->used_chunks);
    if (!checker->chunks || !checker->used_chunks)
        pim_fault_host_memory(run, "checks");
    pim_races_forget(checker);
    if (checker->marked != program)
        pim_marks_read(checker, program);
    for (uint32_t mark = 0; mark < checker->mark_count; mark++)
        for (uint32_t i = 0; checker->marks[mark].kind == MARK_FLAG && i < program->variable_count;
             i++)
            if (pim_mark_names(&checker->marks[mark], program->variables[i].name))
                mark_flag(run, &program->variables[i], mark);
}

/* ---- Accesses ---- */

/* Returns only if the race is marked as deliberate. */
static __attribute__((noinline)) void report(const visit *v, uint32_t address, pim_access other,
                                             bool other_writes)
{
    pim_touch touch = *v->touch;
    pim_run *run = touch.tasklet->run;
    touch.address = address > touch.address ? address : touch.address;
    if (pim_marks_variable(v->checker, MARK_RACY, touch.address) ||
        pim_marks_site(run->inspector, MARK_RACY, v->access.site) ||
        pim_marks_site(run->inspector, MARK_RACY, other.site))
        return;
    pim_backtrace trace;
    pim_backtrace_of_site(&run->inspector->tree, other.site, &trace);
    pim_message cause = {"data race on "};
    pim_name_address(&touch, &cause);
    pim_explain(&cause, "%s: %s of %u bytes%s", cause.text, pim_touch_name(&touch), touch.bytes,
                is_mram(address) && touch.bytes < 8 ? ", which touches all 8 of its MRAM word"
                                                    : "");
    pim_describe(touch.tasklet, instruction_of(&touch), cause.text, &run->message);
    pim_explain(&run->message, "%s; nothing orders it after a %s by tasklet %u in ",
                run->message.text, other_writes ? "write" : "read",
                other.epoch % (1u << EPOCH_ID_BITS));
    pim_backtrace_add_top(&trace, &run->message);
    pim_backtrace_add_callers(&trace, ",", &run->message);
    pim_run_fault(run);
}

static void add_reader(const visit *v, pim_cell *cell)
{
    pim_run *run = v->touch->tasklet->run;
    pim_checker *checker = v->checker;
    if (cell->read.epoch != MANY) {
        uint32_t index = checker->free_readers, tasklets = run->code->needs.tasklets;
        if (index) {
            checker->free_readers = in_pool(checker, index)->site;
            memset(in_pool(checker, index), 0, tasklets * sizeof(pim_access));
        } else {
            index = take_from_pool(run, tasklets);
        }
        in_pool(checker, index)[cell->read.epoch % (1u << EPOCH_ID_BITS)] = cell->read;
        cell->read = (pim_access){MANY, index};
    }
    in_pool(checker, cell->read.site)[v->touch->tasklet->id] = v->access;
}

static void check_readers(const visit *v, pim_cell *cell, uint32_t address)
{
    if (cell->read.epoch != MANY) {
        report(v, address, cell->read, false);
        return;
    }
    pim_access *readers = in_pool(v->checker, cell->read.site);
    for (uint32_t id = 0; id < v->touch->tasklet->run->code->needs.tasklets; id++)
        if (!is_over(v->clock, readers[id].epoch))
            report(v, address, readers[id], false);
    readers->site = v->checker->free_readers;
    v->checker->free_readers = cell->read.site;
}

static inline __attribute__((always_inline)) void visit_cell(const visit *v, pim_cell *cell,
                                                             uint32_t address, bool writes)
{
    bool reads_are_over = is_over(v->clock, cell->read.epoch);
    if (writes && RARELY(!reads_are_over))
        check_readers(v, cell, address);
    if (writes)
        *cell = (pim_cell){.write = v->access};
    else if (reads_are_over)
        cell->read = v->access;
    else
        add_reader(v, cell);
}

static void visit_unusual_cell(visit *v, pim_cell *cell, uint32_t address)
{
    pim_tasklet *tasklet = v->touch->tasklet;
    if (cell->write.epoch != MARKED) {
        if (!is_over(v->clock, cell->write.epoch))
            report(v, address, cell->write, true);
        visit_cell(v, cell, address, v->touch->writes);
    } else if (v->touch->writes) {
        pim_clock_release(tasklet, &v->checker->marks[cell->write.site].clock);
    } else {
        pim_clock_acquire(tasklet, &v->checker->marks[cell->write.site].clock);
    }
}

static void visit_unusual_word(visit *v, pim_cell *word, uint32_t address)
{
    const pim_touch *touch = v->touch;
    if (is_mram(address) || (touch->bytes >= 4 && word->write.epoch != BY_BYTE)) {
        visit_unusual_cell(v, word, address);
        return;
    }
    pim_cell *bytes = bytes_of(touch->tasklet->run, word);
    for (uint32_t i = 0; i < 4 && i < touch->bytes; i++)
        visit_unusual_cell(v, &bytes[(address + i) % 4], address + i);
}

/* Any access, from `address` on. */
static __attribute__((noinline)) void visit_rest(const pim_touch *touch, uint32_t address)
{
    pim_tasklet *tasklet = touch->tasklet;
    pim_checker *checker = checker_of(tasklet);
    const pim_clock *clock = &checker->clocks[tasklet->id];
    visit v = {touch,
               checker,
               clock,
               {clock->of[tasklet->id], pim_site_of(tasklet->node, touch->position)}};
    uint32_t number = cell_number(tasklet->run->chip, address), end = touch->address + touch->bytes;
    bool is_part = touch->bytes < 4 && !is_mram(address);
    do {
        pim_cell *cell = cell_at(tasklet->run, checker, number++);
        if (RARELY(is_part || !is_over(clock, cell->write.epoch)))
            visit_unusual_word(&v, cell, address);
        else
            visit_cell(&v, cell, address, touch->writes);
    } while ((address += is_mram(address) ? 8 : 4) < end);
}

/* Takes whole cells for as long as nothing must be reported or allocated, and calls nothing, so
 * that all stays in registers. Returns the address at which it stopped. */
static inline __attribute__((always_inline)) uint32_t visit_plain_cells(const pim_touch *touch,
                                                                        bool writes)
{
    const pim_tasklet *tasklet = touch->tasklet;
    const pim_checker *checker = checker_of(tasklet);
    uint32_t id = tasklet->id, address = touch->address, end = address + touch->bytes;
    const pim_clock *clock = &checker->clocks[id];
    pim_access access = {clock->of[id], pim_site_of(tasklet->node, touch->position)};
    uint32_t cell_bytes = is_mram(address) ? 8 : 4;
    for (uint32_t number = cell_number(tasklet->run->chip, address); address < end;
         address += cell_bytes, number++) {
        pim_cell *chunk = checker->chunks[number / CHUNK_CELLS];
        if (RARELY(!chunk))
            break;
        pim_cell *cell = &chunk[number % CHUNK_CELLS];
        if (RARELY(!is_over(clock, cell->write.epoch)))
            break;
        if (!writes && cell->read.epoch == MANY)
            in_pool(checker, cell->read.site)[id] = access;
        else if (RARELY(!is_over(clock, cell->read.epoch)))
            break;
        else if (writes)
            *cell = (pim_cell){.write = access};
        else
            cell->read = access;
    }
    return address;
}

void pim_races_prefetch(const pim_run *run, uint32_t address, uint32_t bytes)
{
    if (address - PIM_GUEST_MRAM >= run->chip->mram_bytes)
        return;
    uint32_t number = cell_number(run->chip, address), first = number % CHUNK_CELLS;
    const pim_cell *chunk = run->inspector->checker->chunks[number / CHUNK_CELLS];
    for (uint32_t i = first; chunk && i < CHUNK_CELLS && i <= first + bytes / 8;
         i += PIM_CACHE_LINE_BYTES / sizeof *chunk)
        __builtin_prefetch(&chunk[i]);
}

void pim_races_note(const pim_touch *touch)
{
    uint32_t address = touch->bytes < 4 ? touch->address
                       : touch->writes  ? visit_plain_cells(touch, true)
                                        : visit_plain_cells(touch, false);
    if (RARELY(address < touch->address + touch->bytes))
        visit_rest(touch, address);
}
