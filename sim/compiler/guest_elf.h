/* What pimcc needs of an executable beyond sim/debug/elf.h. */
#ifndef SIM_COMPILER_GUEST_ELF_H
#define SIM_COMPILER_GUEST_ELF_H

#include <stdbool.h>

#include "sim/debug/elf.h"

/* Whether a symbol of this section is in MRAM, where addresses count from 0. */
bool guest_is_mram_section(const pim_elf *elf, uint32_t section);

/* Whether `takes` is true of a name that the executable uses and lacks. */
bool guest_lacks_any(const pim_elf *elf, bool (*takes)(const void *context, const char *name),
                     const void *context);

/* A copy with only what a backtrace or a profile needs: no data and no relocations. `copy` has room
 * for the whole file. Returns its size. */
size_t guest_strip(const pim_elf *elf, uint8_t *copy);

/* Adds the flags of every object's stamp to *stamps, and refuses an object that is out of date. */
pim_error guest_read_stamps(const pim_elf *elf, uint32_t *stamps, pim_message *why);

#endif
