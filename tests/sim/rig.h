/* A machine with one of the programs of module/, most of which act out a scene on request. */
#ifndef TESTS_SIM_RIG_H
#define TESTS_SIM_RIG_H

#include "sim/core/simulator.h"
#include "tests/sim/module/scene.h"
#include "tests/support/test.h"

#define assert_ok(machine, call) rig_expect(machine, call, PIM_OK, "", __FILE__, __LINE__)

/* The call fails with `error`, and its message holds `text`. */
#define assert_fails(machine, call, error, text)                                                   \
    rig_expect(machine, call, error, text, __FILE__, __LINE__)

void rig_expect(pim_machine *machine, pim_error got, pim_error wanted, const char *text,
                const char *file, int line);

/* One module unless the config says otherwise. `setting` and `program` may be NULL. */
pim_machine *rig_open(pim_config config, const char *setting, const pim_program *program);

pim_address rig_address(pim_machine *machine, const char *name);
pim_stats rig_stats(pim_machine *machine);

/* Reads from one module alone. */
void rig_read(pim_machine *machine, uint32_t module, pim_address address, void *to, size_t bytes);

/* Resets the statistics, and runs a scene on every module. */
pim_error rig_play(pim_machine *machine, scene cue);

/* Runs a scene that must succeed, and returns what it cost. */
pim_stats rig_measure(pim_machine *machine, scene cue);

/* One of module 0's results. */
uint64_t rig_result(pim_machine *machine, uint32_t position);

/* The layer below a machine, with the program on all its modules. */
pim_simulator *rig_open_simulator(pim_simulator_options options, const pim_program *program);

/* Copies to or from one variable of one module. */
void rig_copy(pim_simulator *simulator, pim_event_kind kind, uint32_t module, const char *name,
              void *buffer, size_t bytes);

#endif
