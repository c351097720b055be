/* A translated program, linked into this process. */
#ifndef SIM_CORE_EXECUTABLE_H
#define SIM_CORE_EXECUTABLE_H

#include "sim/core/simulator.h"
#include "sim/machine/program_file.h"

struct pim_executable {
    pim_executable *older; /* in the simulator's list */
    pim_program_file_header header;
    const pim_profile *profile;
    const pim_translation *translation;
    pim_function_cost *function_costs; /* of each function */
    bool prints;
    void *library;
    int descriptor;
};

/* `image` has passed pim_program_file_check. `profile` outlives the program. */
pim_error pim_executable_open(const void *image, const pim_profile *profile,
                              pim_executable **program, pim_message *why);
void pim_executable_close(pim_executable *program);

void pim_executable_reset_costs(pim_executable *program);

#endif
