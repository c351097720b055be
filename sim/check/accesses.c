/* A program's loads, stores, DMAs and branches, and the findings that need no history. */
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/check/checker.h"

void pim_check_start(pim_run *run)
{
    if (!run->inspector->checker && !(run->inspector->checker = calloc(1, sizeof(pim_checker))))
        pim_fault_host_memory(run, "checks");
    pim_races_start(run);
    pim_clocks_start(run);
    const uint32_t *bounds = run->code->stack_bounds;
    if (run->module->dpu_code) /* pimcc's code tells of each new frame */
        pim_shadows_fill(run->module->shadows, PIM_GUEST_WRAM + bounds[0],
                         bounds[run->code->needs.tasklets] - bounds[0], false);
}

const char *pim_touch_name(const pim_touch *touch)
{
    if (!touch->by_dma)
        return touch->writes ? "a store" : "a load";
    if (touch->writes)
        return is_mram(touch->address) ? "a DMA write (mram_write)" : "a DMA write (mram_read)";
    return is_mram(touch->address) ? "a DMA read (mram_read)" : "a DMA read (mram_write)";
}

/* ---- Memory that was never written ---- */

static _Noreturn void depends(pim_tasklet *tasklet, uint32_t position, const char *what,
                              pim_shadow value)
{
    pim_touch origin = {.tasklet = tasklet, .position = position, .address = tag_of(value)};
    pim_message place = {""};
    pim_name_address(&origin, &place);
    pim_fault(tasklet, instruction_of(&origin),
              "%s depends on uninitialised memory: %s was never written%s", what, place.text,
              is_mram(origin.address) ? ", or holds a scatter's padding" : "");
}

static void branch(pim_context *context, uint32_t position, pim_shadow of_condition)
{
    pim_tasklet *tasklet = (pim_tasklet *)context;
    if (unwritten_bits(of_condition) &&
        !pim_marks_site(tasklet->run->inspector, MARK_UNWRITTEN,
                        pim_site_of(tasklet->node, position)) &&
        !pim_marks_variable(checker_of(tasklet), MARK_UNWRITTEN, tag_of(of_condition)))
        depends(tasklet, position, "a branch", of_condition);
}

void pim_check_request(pim_tasklet *tasklet)
{
    static const char *const of_dma[] = {"a DMA's WRAM address", "a DMA's MRAM address",
                                         "a DMA's length"};
    bool is_dma = tasklet->step <= PIM_REQUEST_WRITE;
    const pim_shadow *operands = tasklet->context.observed.operands;
    for (unsigned i = is_dma ? 3 : 1; i-- > 0;)
        if (RARELY(unwritten_bits(operands[i])))
            depends(tasklet, (pim_requester(tasklet) - PIM_GUEST_IRAM) / 4,
                    is_dma ? of_dma[i] : "the choice of a lock, a barrier or a tasklet",
                    operands[i]);
    if (is_dma)
        pim_races_prefetch(tasklet->run, tasklet->context.operands[1] | PIM_GUEST_MRAM,
                           tasklet->context.operands[2]);
}

static void new_frame(pim_context *context, uint32_t address, uint32_t bytes)
{
    pim_shadows *shadows = ((pim_tasklet *)context)->run->module->shadows;
    if ((uint64_t)(address - PIM_GUEST_WRAM) + bytes <= shadows->wram_bytes)
        pim_shadows_fill(shadows, address, bytes, false);
}

/* ---- Overruns ---- */

/* A sequential reader fetches whole pages, by design. */
static bool reads_ahead(const pim_touch *touch)
{
    pim_backtrace trace;
    pim_backtrace_of_tasklet(touch->tasklet, instruction_of(touch), &trace);
    for (uint32_t frame = 0; frame < trace.count; frame++)
        if (strcasestr(pim_frame_name(&trace, frame), "seqread"))
            return true;
    return false;
}

/* An access may be rounded out to whole units if it only reads, or if it is a DMA and the padding
 * is sure to be the object's own. Then it is cut back to the object. */
static bool is_only_rounded(pim_touch *touch, const pim_object *object)
{
    bool is_padded = object->kind == HEAP_BLOCK || is_mram(object->address);
    uint32_t unit = touch->by_dma ? 8 : touch->bytes, end = touch->address + touch->bytes;
    uint32_t object_end = object->address + object->size_bytes;
    if ((touch->writes && !(touch->by_dma && is_padded)) ||
        touch->address + unit <= object->address || end >= object_end + unit ||
        touch->address >= object_end)
        return false;
    if (touch->by_dma && end > object_end)
        touch->bytes = (object_end - touch->address + 3) & ~3u;
    return true;
}

/* Returns whether there is still an access to look for races with. */
static __attribute__((noinline)) bool check_bounds(pim_touch *touch, uint32_t tag)
{
    const pim_run *run = touch->tasklet->run;
    pim_object object = pim_object_tagged(run->module, tag);
    if (!object.kind || is_mram(object.address) != is_mram(touch->address))
        object = pim_object_at(touch);
    int32_t offset = (int32_t)(touch->address - object.address);
    if (!object.kind || (offset >= 0 && (uint32_t)offset + touch->bytes <= object.size_bytes) ||
        (object.kind != FREED_BLOCK && is_only_rounded(touch, &object)))
        return true;
    if (touch->by_dma && !touch->writes && is_mram(touch->address) && reads_ahead(touch))
        return false;
    pim_message name = {""};
    pim_name_object(run, &object, &name);
    if (object.kind == FREED_BLOCK)
        pim_fault(touch->tasklet, instruction_of(touch),
                  "use after mem_reset: %s of %u bytes in %s", pim_touch_name(touch), touch->bytes,
                  name.text);
    pim_fault(touch->tasklet, instruction_of(touch), "overrun: %s of %u bytes at offset %d of %s",
              pim_touch_name(touch), touch->bytes, offset, name.text);
}

/* ---- Accesses ---- */

static inline bool is_freed(const pim_shadows *shadows, uint32_t address)
{
    return address - shadows->heap_top < shadows->heap_peak - shadows->heap_top;
}

/* Returns false for an access that is about to fault by itself. */
static inline bool check_access(pim_touch *touch, pim_shadow of_address)
{
    const pim_module *module = touch->tasklet->run->module;
    const pim_shadows *shadows = module->shadows;
    uint32_t tag = tag_of(of_address), address = touch->address;
    if (RARELY(unwritten_bits(of_address)))
        depends(touch->tasklet, touch->position, "an address", of_address);
    bool is_valid =
        (address & (touch->bytes - 1)) == 0 && (address - PIM_GUEST_WRAM < shadows->wram_bytes ||
                                                address - PIM_GUEST_MRAM < shadows->mram_bytes);
    if (tag && tag != PIM_TAG_MIXED ? !pim_object_holds(module, tag, address, touch->bytes)
                                    : is_freed(shadows, address))
        check_bounds(touch, tag);
    if (is_valid)
        pim_races_note(touch);
    return is_valid;
}

/* Most accesses are to a whole word of WRAM, in a variable or on the stack, and find nothing.
 * Returns the shadow of such a word once the access is noted, and NULL for any other access. */
static inline __attribute__((always_inline)) pim_shadow *
check_plain_word(pim_tasklet *tasklet, uint32_t position, uint32_t address, pim_shadow of_address,
                 bool writes)
{
    const pim_module *module = tasklet->run->module;
    const pim_shadows *shadows = module->shadows;
    uint32_t tag = tag_of(of_address), offset = address - PIM_GUEST_WRAM;
    if (RARELY((unwritten_bits(of_address) | offset % 4) || offset >= shadows->wram_bytes))
        return NULL;
    bool is_in_bounds =
        tag ? pim_variable_holds(module, tag, address, 4) : !is_freed(shadows, address);
    return is_in_bounds && pim_races_note_word(tasklet, position, offset / 4, writes)
               ? &shadows->wram[offset / 4]
               : NULL;
}

static __attribute__((noinline)) pim_shadow load_any(pim_context *context, uint32_t position,
                                                     uint32_t address, uint32_t bytes,
                                                     pim_shadow of_address)
{
    pim_touch touch = {(pim_tasklet *)context, position, address, bytes, false, false};
    if (!check_access(&touch, of_address))
        return 0;
    return pim_shadows_read(touch.tasklet->run->module->shadows, address, bytes);
}

static pim_shadow load(pim_context *context, uint32_t position, uint32_t address, uint32_t bytes,
                       pim_shadow of_address)
{
    const pim_shadow *word =
        bytes == 4 ? check_plain_word((pim_tasklet *)context, position, address, of_address, false)
                   : NULL;
    return word && !unwritten_bits(*word ^ INVERTED)
               ? *word ^ INVERTED
               : load_any(context, position, address, bytes, of_address);
}

static __attribute__((noinline)) void store_any(pim_context *context, uint32_t position,
                                                uint32_t address, uint32_t bytes,
                                                pim_shadow of_address, pim_shadow of_value)
{
    pim_touch touch = {(pim_tasklet *)context, position, address, bytes, true, false};
    pim_run *run = touch.tasklet->run;
    if (check_access(&touch, of_address) &&
        !pim_shadows_write(run->module->shadows, address, bytes, of_value))
        pim_fault_host_memory(run, "checks");
}

static void store(pim_context *context, uint32_t position, uint32_t address, uint32_t bytes,
                  pim_shadow of_address, pim_shadow of_value)
{
    pim_shadow *word =
        bytes == 4 ? check_plain_word((pim_tasklet *)context, position, address, of_address, true)
                   : NULL;
    if (word)
        *word = of_value ^ INVERTED;
    else
        store_any(context, position, address, bytes, of_address, of_value);
}

void pim_check_dma(pim_tasklet *tasklet)
{
    const uint32_t *operands = tasklet->context.operands;
    const pim_shadow *shadows = tasklet->context.observed.operands;
    uint32_t position = (pim_requester(tasklet) - PIM_GUEST_IRAM) / 4;
    uint32_t wram = operands[0], mram = operands[1] | PIM_GUEST_MRAM, bytes = operands[2];
    bool to_mram = tasklet->step == PIM_REQUEST_WRITE;
    pim_touch sides[] = {{tasklet, position, wram, bytes, !to_mram, true},
                         {tasklet, position, mram, bytes, to_mram, true}};
    check_bounds(&sides[0], tag_of(shadows[0]));
    if (check_bounds(&sides[1], tag_of(shadows[1])))
        pim_races_note(&sides[1]);
    pim_races_note(&sides[0]);
    if (!pim_shadows_copy(tasklet->run->module->shadows, wram, mram, bytes, to_mram))
        pim_fault_host_memory(tasklet->run, "checks");
}

const pim_hooks pim_check_hooks = {.flow = pim_check_flow,
                                   .load = load,
                                   .store = store,
                                   .branch = branch,
                                   .frame = new_frame,
                                   .variable = pim_check_variable,
                                   .local = pim_check_local};
