/* The objects that a pointer can point into, and their tags:
 *
 *     1 + the number of a variable
 *     HEAP_TAG + the number of mem_resets before a block, and its number since
 *     LOCAL_TAG + the slot of a variable on the stack
 */
#include <pim_fail.h>
#include <stdlib.h>
#include <string.h>

#include "sim/check/checker.h"

#define HEAP_TAG 0x40000000u
#define LOCAL_TAG 0x80000000u
#define BLOCK_BITS 16
#define RESET_BITS 14
#define LOCAL_SLOTS 2048

pim_shadow pim_check_variable(pim_context *context, uint32_t address)
{
    const pim_executable *program = ((pim_tasklet *)context)->run->module->program;
    const pim_variable *found = pim_executable_variable_at(program, address);
    return found ? shadow_of((uint32_t)(found - program->variables) + 1, 0) : 0;
}

/* Once the table is half full, further locals go unchecked. */
pim_shadow pim_check_local(pim_context *context, uint32_t address, uint32_t bytes, const char *name)
{
    pim_tasklet *tasklet = (pim_tasklet *)context;
    pim_shadows *shadows = tasklet->run->module->shadows;
    if (!shadows->locals && !(shadows->locals = calloc(LOCAL_SLOTS, sizeof *shadows->locals)))
        pim_fault_host_memory(tasklet->run, "checks");
    uint32_t slot = (address * 0x9e3779b1u >> 16) % LOCAL_SLOTS;
    pim_object *local;
    while ((local = &shadows->locals[slot])->name &&
           (local->address != address || local->size_bytes != bytes || local->name != name))
        slot = (slot + 1) % LOCAL_SLOTS;
    if (!local->name && shadows->local_count == LOCAL_SLOTS / 2)
        return 0;
    shadows->local_count += !local->name;
    *local = (pim_object){
        name, address, bytes, LOCAL, tasklet->id, .depth = context->depth, .stamp = shadows->calls};
    return shadow_of(LOCAL_TAG + slot, 0);
}

void pim_check_call(pim_tasklet *tasklet)
{
    const pim_context *context = &tasklet->context;
    pim_checker *checker = checker_of(tasklet);
    checker->frames[tasklet->id][context->depth % PIM_MOST_CALLERS].base =
        context->r[DPU_STACK_POINTER];
    checker->frames[tasklet->id][(context->depth + 1) % PIM_MOST_CALLERS].stamp =
        ++tasklet->run->module->shadows->calls;
}

static uint32_t first_heap_tag(const pim_shadows *shadows)
{
    return HEAP_TAG + (shadows->resets % (1u << RESET_BITS) << BLOCK_BITS);
}

pim_shadow pim_check_allocate(pim_tasklet *tasklet, uint32_t caller, uint32_t address,
                              uint32_t bytes)
{
    pim_shadows *shadows = tasklet->run->module->shadows;
    uint32_t count = shadows->block_count;
    shadows->heap_top = (address + bytes + 7) & ~7u;
    if (shadows->heap_top > shadows->heap_peak)
        shadows->heap_peak = shadows->heap_top;
    if (bytes == 0 || count == 1u << BLOCK_BITS)
        return 0;
    if ((count & (count - 1)) == 0) {
        pim_object *grown = realloc(shadows->blocks, (count ? 2 * count : 1) * sizeof *grown);
        if (!grown)
            pim_fault_host_memory(tasklet->run, "checks");
        shadows->blocks = grown;
    }
    shadows->blocks[shadows->block_count++] = (pim_object){
        NULL, address, bytes, HEAP_BLOCK, tasklet->id, .position = (caller - PIM_GUEST_IRAM) / 4};
    return shadow_of(first_heap_tag(shadows) + count, 0);
}

/* If some blocks stay, so do all tags, and those of the freed blocks go to later ones. */
void pim_check_free_heap(pim_tasklet *tasklet, uint32_t caller, uint32_t address)
{
    pim_shadows *shadows = tasklet->run->module->shadows;
    while (shadows->block_count > 0 && shadows->blocks[shadows->block_count - 1].address >= address)
        shadows->heap_top = shadows->blocks[--shadows->block_count].address;
    shadows->resets += shadows->block_count == 0;
    shadows->reset_position = (caller - PIM_GUEST_IRAM) / 4;
    shadows->reset_tasklet = tasklet->id;
}

static pim_object object_of(const pim_variable *variable)
{
    return (pim_object){variable->name, variable->address, variable->size_bytes, .kind = VARIABLE};
}

pim_object pim_object_tagged(const pim_module *module, uint32_t tag)
{
    const pim_shadows *shadows = module->shadows;
    if (tag - 1 < module->program->variable_count)
        return object_of(&module->program->variables[tag - 1]);
    if (tag >= LOCAL_TAG)
        return shadows->locals[tag % LOCAL_SLOTS];
    if (tag - first_heap_tag(shadows) < shadows->block_count)
        return shadows->blocks[tag - first_heap_tag(shadows)];
    return (pim_object){.kind = tag >= HEAP_TAG ? FREED_BLOCK : NO_OBJECT};
}

bool pim_object_holds(const pim_module *module, uint32_t tag, uint32_t address, uint32_t bytes)
{
    if (pim_variable_holds(module, tag, address, bytes))
        return true;
    pim_object object = pim_object_tagged(module, tag);
    return (uint64_t)(address - object.address) + bytes <= object.size_bytes;
}

static bool starts_in(const pim_object *object, uint32_t address)
{
    return address - object->address < object->size_bytes;
}

static pim_object block_at(const pim_shadows *shadows, uint32_t address)
{
    uint32_t first = 0;
    for (uint32_t step = 1u << BLOCK_BITS; step > 0; step /= 2)
        if (first + step < shadows->block_count && shadows->blocks[first + step].address <= address)
            first += step;
    if (first < shadows->block_count && starts_in(&shadows->blocks[first], address))
        return shadows->blocks[first];
    bool freed = address >= shadows->heap_top && address < shadows->heap_peak;
    return (pim_object){.kind = freed ? FREED_BLOCK : NO_OBJECT};
}

/* Variables whose lives do not overlap can share a place. One that holds the range is the best. */
static void consider(pim_object *best, pim_object local, uint32_t address)
{
    if (starts_in(&local, address) &&
        local.address + local.size_bytes > best->address + best->size_bytes)
        *best = local;
}

static pim_object marked_local_at(const pim_tasklet *owner, uint32_t address)
{
    const pim_shadows *shadows = owner->run->module->shadows;
    pim_object best = {0};
    for (uint32_t slot = 0; shadows->locals && slot < LOCAL_SLOTS; slot++) {
        const pim_object *local = &shadows->locals[slot];
        if (local->name && local->depth <= owner->context.depth &&
            local->stamp >=
                checker_of(owner)->frames[owner->id][local->depth % PIM_MOST_CALLERS].stamp)
            consider(&best, *local, address);
    }
    return best;
}

/* In UPMEM's code, from the debugging information of each function that is under way. */
static pim_object described_local_at(const pim_tasklet *owner, uint32_t position, uint32_t address)
{
    const pim_debug_info *debug = &owner->run->module->program->debug;
    const pim_context *context = &owner->context;
    uint32_t base = context->r[DPU_STACK_POINTER];
    pim_object best = {0};
    for (uint32_t depth = context->depth; depth > 0 && depth < PIM_MOST_CALLERS && !best.kind;
         depth--) {
        uint32_t function = pim_debug_function_of(debug, position);
        for (const pim_local *local = debug->locals; local < debug->locals + debug->local_count;
             local++)
            if (local->function == function)
                consider(&best,
                         (pim_object){local->name, PIM_GUEST_WRAM + base + (uint32_t)local->offset,
                                      local->size_bytes, LOCAL, .owner = owner->id},
                         address);
        position = context->callers[depth - 1];
        base = checker_of(owner)->frames[owner->id][depth - 1].base;
    }
    return best;
}

/* The tasklet whose stack holds an address, or NULL. */
static const pim_tasklet *owner_of(const pim_run *run, uint32_t address)
{
    const uint32_t *bounds = run->code->stack_bounds;
    uint32_t offset = address - PIM_GUEST_WRAM, count = run->code->needs.tasklets;
    for (uint32_t id = 0; id < count && offset < bounds[count]; id++)
        if (offset >= bounds[id] && offset < bounds[id + 1])
            return &run->tasklets[id];
    return NULL;
}

pim_object pim_object_at(const pim_touch *touch)
{
    const pim_run *run = touch->tasklet->run;
    const pim_variable *variable = pim_executable_variable_at(run->module->program, touch->address);
    if (variable)
        return object_of(variable);
    if (run->module->dpu_code && owner_of(run, touch->address) == touch->tasklet)
        return described_local_at(touch->tasklet, touch->position, touch->address);
    return block_at(run->module->shadows, touch->address);
}

static void name_call(const pim_run *run, uint32_t tasklet, uint32_t position, pim_message *text)
{
    pim_backtrace trace = {.debug = &run->module->program->debug, .count = 1};
    if (position < trace.debug->instruction_count)
        trace.frames[0] = trace.debug->places[position];
    pim_explain(text, "%s by tasklet %u in ", text->text, tasklet);
    pim_backtrace_add_top(&trace, text);
}

void pim_name_object(const pim_run *run, const pim_object *object, pim_message *text)
{
    const pim_shadows *shadows = run->module->shadows;
    if (object->kind == FREED_BLOCK) {
        pim_explain(text, "%sa heap block that was freed by mem_reset, called", text->text);
        name_call(run, shadows->reset_tasklet, shadows->reset_position, text);
    } else if (object->kind == HEAP_BLOCK) {
        pim_explain(text, "%sthe heap block of %u bytes from mem_alloc, called", text->text,
                    object->size_bytes);
        name_call(run, object->owner, object->position, text);
    } else {
        pim_explain(text, "%s'%s' (%u bytes ", text->text, object->name, object->size_bytes);
        if (object->kind == LOCAL)
            pim_explain(text, "%son the stack of tasklet %u)", text->text, object->owner);
        else
            pim_explain(text, "%sin %s)", text->text, is_mram(object->address) ? "MRAM" : "WRAM");
    }
}

void pim_name_address(const pim_touch *touch, pim_message *text)
{
    const pim_run *run = touch->tasklet->run;
    uint32_t address = touch->address, mram_heap = PIM_GUEST_MRAM + run->code->needs.mram_bytes;
    const pim_tasklet *owner = owner_of(run, address);
    pim_object object =
        owner && !run->module->dpu_code ? marked_local_at(owner, address) : pim_object_at(touch);
    if (object.kind && object.kind != FREED_BLOCK) {
        pim_explain(text, "%soffset %u of ", text->text, address - object.address);
        pim_name_object(run, &object, text);
    } else if (address >= mram_heap) {
        pim_explain(text, "%soffset %u of the MRAM heap (DPU_MRAM_HEAP_POINTER)", text->text,
                    address - mram_heap);
    } else if (is_mram(address)) {
        pim_explain(text, "%soffset %u of MRAM", text->text, address - PIM_GUEST_MRAM);
    } else {
        pim_explain(text, "%sWRAM address 0x%x", text->text,
                    address - PIM_GUEST_WRAM + run->module->program->wram_base);
        if (owner)
            pim_explain(text, "%s, on the stack of tasklet %u", text->text, owner->id);
    }
}
