/* The instructions that depend on the other tasklets or on the time. Each takes effect as a step,
 * in order of time, and then goes on as any instruction does: with its flag and its jump. */
#include <stdlib.h>
#include <string.h>

#include "sim/check/check.h"
#include "sim/dpu/dpu.h"

/* What time_cfg can ask for, beyond an enum pim_counting. Only v1B has a second counter. */
enum { SHOW_CYCLES = 5, SHOW_INSTRUCTIONS, COUNT_BOTH };

void pim_dpu_set_up(pim_tasklet *tasklet)
{
    const pim_dpu_program *program = tasklet->run->module->program->dpu;
    pim_context *context = &tasklet->context;
    uint32_t id = tasklet->id;
    const uint32_t fixed[] = {0, 1, UINT32_MAX, 1u << 31, id, 2 * id, 4 * id, 8 * id};
    memset(context->r, 0, sizeof context->r);
    memcpy(&context->r[DPU_ZERO], fixed, sizeof fixed);
    context->stack_low -= PIM_GUEST_WRAM;
    tasklet->surcharge = 0;
    tasklet->flags = (dpu_flags){1, 0};
    tasklet->wake_address = PIM_GUEST_IRAM;
    tasklet->word_buffer =
        program->word_buffers == DPU_NOWHERE ? DPU_NOWHERE : program->word_buffers + 8 * id;
}

static uint32_t position_of(const pim_tasklet *tasklet)
{
    return (pim_requester(tasklet) - PIM_GUEST_IRAM) / 4;
}

/* The address at which the tasklet goes on, given the instruction's result. */
static uint32_t next_address(pim_tasklet *tasklet, const dpu_instruction *op, uint32_t result)
{
    dpu_outcome outcome = {
        .a = tasklet->context.r[op->ra], .result = result, .before = tasklet->flags};
    if (!dpu_holds(op->condition, op, &outcome))
        return tasklet->address;
    if (op->target >= tasklet->run->code->instruction_count)
        pim_dpu_bad_jump(tasklet, position_of(tasklet), op->target);
    return dpu_address(op->target);
}

/* Returns whether the other tasklet was running. */
static bool start(pim_run *run, pim_tasklet *tasklet, const dpu_instruction *op)
{
    uint32_t id = tasklet->context.operands[0];
    if (id >= run->code->needs.tasklets && op->operation != DPU_READ_RUN)
        pim_fault(tasklet, pim_requester(tasklet), "wakes tasklet %u, but there are %u", id,
                  run->code->needs.tasklets);
    bool was_running = id < PIM_MOST_TASKLETS && (run->unfinished & ~run->sleeping) >> id & 1;
    if (was_running || op->operation == DPU_READ_RUN)
        return was_running;
    pim_tasklet *other = &run->tasklets[id];
    other->address = op->operation == DPU_BOOT ? PIM_GUEST_IRAM : other->wake_address;
    if (run->checked)
        pim_check_wake(tasklet, id);
    pim_tasklet_awaken(other);
    return false;
}

/* A tasklet has finished if waking it would only stop it again. */
static void stop(pim_run *run, pim_tasklet *tasklet, const dpu_instruction *op)
{
    tasklet->wake_address = next_address(tasklet, op, 1);
    uint32_t position = (tasklet->wake_address - PIM_GUEST_IRAM) / 4;
    const dpu_instruction *next = &run->module->dpu_code[position];
    if (next->operation == DPU_STOP && next->condition == DPU_TRUE && next->target == position)
        pim_tasklet_finish(run, tasklet);
    else
        pim_tasklet_sleep(tasklet);
}

/* The module's counter holds whichever count is shown, and `other_count` the other. */
static uint32_t use_counter(pim_run *run, uint32_t setting)
{
    pim_module *module = run->module;
    uint32_t mode = setting >> 1 & 7;
    bool resets = setting & 1;
    if (mode == PIM_COUNT_SAME && !resets)
        return (uint32_t)(pim_run_counter(run) >> 4);
    uint64_t shown = pim_run_configure_counter(run,
                                               mode < SHOW_CYCLES   ? mode % 4
                                               : mode == COUNT_BOTH ? PIM_COUNT_CYCLES
                                                                    : PIM_COUNT_NOTHING,
                                               resets);
    uint64_t issued = pim_run_issued(run);
    module->other_count += module->counts_both ? issued - run->other_origin : 0;
    module->other_count = resets ? 0 : module->other_count;
    run->other_origin = issued;
    if (mode == PIM_COUNT_SAME)
        return (uint32_t)(shown >> 4);
    if (mode >= SHOW_CYCLES && module->shows_instructions != (mode == SHOW_INSTRUCTIONS)) {
        uint64_t count = module->counted;
        module->counted = module->other_count;
        module->other_count = count;
    }
    module->counts_both = mode == COUNT_BOTH;
    module->shows_instructions = mode == SHOW_INSTRUCTIONS || mode == PIM_COUNT_INSTRUCTIONS;
    return (uint32_t)(shown >> 4);
}

/* The module gets code of its own. */
static void load_code(pim_run *run, pim_tasklet *tasklet, const dpu_instruction *op)
{
    pim_module *module = run->module;
    const uint32_t *r = tasklet->context.r;
    uint32_t first = (r[op->ra] & 0xffffff) / DPU_INSTRUCTION_BYTES, from = r[op->rb] & ~7u;
    uint32_t count = ((r[op->ra] >> 24) + op->detail) % 256 + 1,
             most = run->code->instruction_count;
    if (first + count > most || (uint64_t)from + 8ull * count > run->chip->mram_bytes)
        pim_fault(tasklet, pim_requester(tasklet),
                  "ldmai of %u instructions from MRAM address 0x%x to instruction 0x%x, outside "
                  "MRAM or the %u instructions of IRAM",
                  count, from, first, most);
    size_t code_bytes = ((size_t)most + 1) * sizeof *op;
    if (!module->own_code && (module->own_code = malloc(code_bytes)))
        module->dpu_code = memcpy(module->own_code, module->dpu_code, code_bytes);
    if (!module->own_code)
        pim_fault_host_memory(run, "code");
    for (uint32_t i = 0; i < count; i++) {
        uint8_t word[DPU_INSTRUCTION_BYTES];
        pim_mram_read(&module->mram, from + i * DPU_INSTRUCTION_BYTES, word, sizeof word);
        module->own_code[first + i] = pim_dpu_decode_bytes(word);
    }
    pim_dpu_find_shortcuts(module->own_code, most);
    run->wrote_mram = true; /* so that it never passes for idle */
    tasklet->context.operands[2] = count * DPU_INSTRUCTION_BYTES;
    pim_tasklet_delay(tasklet, 0, STEP_CODE_DMA);
}

void pim_dpu_serve(pim_run *run, pim_tasklet *tasklet)
{
    const dpu_instruction *op = &run->module->dpu_code[position_of(tasklet)];
    if (op->operation == DPU_STOP) {
        stop(run, tasklet, op);
    } else if (op->operation == DPU_LDMAI) {
        load_code(run, tasklet, op);
    } else if (op->operation >= DPU_TIME) {
        uint32_t count = use_counter(run, tasklet->context.r[op->rb]);
        dpu_deliver(tasklet->context.r, op->destination, op->rc, count);
        tasklet->address = next_address(tasklet, op, count);
        pim_tasklet_resume(tasklet);
    } else {
        bool was_set = op->operation == DPU_ACQUIRE   ? !pim_tasklet_try_lock(tasklet)
                       : op->operation == DPU_RELEASE ? pim_tasklet_unlock(tasklet)
                                                      : start(run, tasklet, op);
        tasklet->address = next_address(tasklet, op, was_set);
        tasklet->flags.last_result = was_set;
        pim_tasklet_resume(tasklet);
    }
}

bool pim_dpu_ends_asleep(const pim_run *run)
{
    static const char *const waits[] = {"barrier_wait", "sem_take", "handshake_notify",
                                        "handshake_wait_for"};
    const pim_debug_info *debug = &run->module->program->debug;
    for (uint32_t rest = run->sleeping; rest; rest &= rest - 1) {
        uint32_t scope = debug->places[position_of(&run->tasklets[__builtin_ctz(rest)])].scope;
        for (size_t i = 0; i < sizeof waits / sizeof *waits; i++)
            if (strcmp(debug->scopes[scope].name, waits[i]) == 0)
                return false;
    }
    return run->spinning == 0;
}
