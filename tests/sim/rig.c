#include "tests/sim/rig.h"

#include <stdlib.h>
#include <string.h>

#include "sim/machine/profile.h"

void rig_expect(pim_machine *machine, pim_error got, pim_error wanted, const char *text,
                const char *file, int line)
{
    const char *message = got == PIM_OK ? "" : PIM_Message(machine);
    if (got != wanted || !strstr(message, text))
        fail_msg("%s:%d: wanted error %d with '%s', got %d: %s", file, line, wanted, text, got,
                 message);
}

pim_machine *rig_open(pim_config config, const char *setting, const pim_program *program)
{
    config.modules = config.modules ? config.modules : 1;
    config.overrides = &setting;
    config.override_count = setting != NULL;
    pim_machine *machine;
    pim_message why;
    if (PIM_Open(&config, &machine, &why) != PIM_OK)
        fail_msg("%s", why.text);
    if (program)
        assert_ok(machine, PIM_LoadEmbedded(machine, program));
    return machine;
}

pim_address rig_address(pim_machine *machine, const char *name)
{
    pim_symbol symbol;
    assert_ok(machine, PIM_Symbol(machine, name, &symbol));
    return symbol.address;
}

pim_stats rig_stats(pim_machine *machine)
{
    pim_stats stats;
    assert_ok(machine, PIM_Stats(machine, &stats));
    return stats;
}

void rig_read(pim_machine *machine, uint32_t module, pim_address address, void *to, size_t bytes)
{
    void **buffers = test_array(PIM_Modules(machine), sizeof *buffers);
    size_t *lengths = test_array(PIM_Modules(machine), sizeof *lengths);
    buffers[module] = to;
    lengths[module] = bytes;
    assert_ok(machine, PIM_Gather(machine, buffers, lengths, address));
    free(buffers);
    free(lengths);
}

pim_error rig_play(pim_machine *machine, scene cue)
{
    assert_ok(machine, PIM_Broadcast(machine, &cue, sizeof cue, rig_address(machine, "cue")));
    assert_ok(machine, PIM_ResetStats(machine));
    assert_ok(machine, PIM_Launch(machine));
    return PIM_Wait(machine);
}

pim_stats rig_measure(pim_machine *machine, scene cue)
{
    assert_ok(machine, rig_play(machine, cue));
    return rig_stats(machine);
}

uint64_t rig_result(pim_machine *machine, uint32_t position)
{
    uint64_t result = 0;
    rig_read(machine, 0, rig_address(machine, "results") + 8 * position, &result, sizeof result);
    return result;
}

pim_simulator *rig_open_simulator(pim_simulator_options options, const pim_program *program)
{
    pim_profile profile;
    pim_simulator *simulator;
    assert_int_equal(pim_profile_resolve(&(pim_config){0}, &profile, NULL), PIM_OK);
    assert_int_equal(pim_simulator_open(&options, &profile, &simulator, NULL), PIM_OK);
    pim_span all = {0, options.modules};
    assert_int_equal(pim_simulator_load(simulator, all, program->image, program->image_bytes, NULL),
                     PIM_OK);
    return simulator;
}

void rig_copy(pim_simulator *simulator, pim_event_kind kind, uint32_t module, const char *name,
              void *buffer, size_t bytes)
{
    pim_symbol symbol;
    const pim_executable *program = pim_simulator_program(simulator, module);
    assert_int_equal(pim_executable_symbol(program, name, &symbol, NULL), PIM_OK);
    pim_transfer transfer = {kind, symbol.address, bytes, NULL, &buffer};
    assert_int_equal(pim_simulator_transfer(simulator, (pim_span){module, 1}, &transfer, NULL),
                     PIM_OK);
}
