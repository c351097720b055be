/* A program that is ready to run: pimcc's, linked into this process, or one for the interpreter. */
#ifndef SIM_CORE_EXECUTABLE_H
#define SIM_CORE_EXECUTABLE_H

#include "sim/core/simulator.h"
#include "sim/debug/debug_info.h"
#include "sim/machine/program_file.h"

struct pim_executable {
    pim_executable *older; /* in the simulator's list */
    pim_program_file_header header;
    const pim_profile *profile;
    const pim_translation *translation;
    bool prints;

    pim_elf elf;
    pim_debug_info debug;
    pim_variable *variables; /* all of them and the locks, in order of the core's addresses */
    uint32_t variable_count;
    uint32_t wram_base; /* the address at which the program itself sees WRAM */

    /* pimcc's */
    void *library;
    int descriptor;
    pim_translation debugged; /* under a debugger: with the code that has the source's lines */

    /* UPMEM's */
    struct pim_dpu_program *dpu;
    uint8_t *image;
};

/* `header` is what pim_program_file_check gave for the image. `profile` outlives the program. */
pim_error pim_executable_open(const void *image, const pim_program_file_header *header,
                              const pim_profile *profile, pim_executable **program,
                              pim_message *why);
void pim_executable_close(pim_executable *program);

/* The variable that holds one of the core's addresses, or NULL. */
const pim_variable *pim_executable_variable_at(const pim_executable *program, uint32_t address);

#endif
