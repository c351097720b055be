/* The checker, as the core sees it. It finds data races, overruns, the use of memory that was never
 * written, and unlocking what is not held. Each finding is a fault.
 *
 * Addresses are the core's: WRAM at PIM_GUEST_WRAM, and MRAM at PIM_GUEST_MRAM.
 */
#ifndef SIM_CHECK_CHECK_H
#define SIM_CHECK_CHECK_H

#include "sim/core/module.h"

struct pim_checker;

/* ---- Between launches ---- */

/* Gives the module its shadows if the program is to be checked, and otherwise takes them away.
 * Returns false if there is no memory. */
bool pim_check_load(pim_module *module, const pim_chip *chip, const pim_executable *program,
                    bool was_used);

/* Refuses a transfer that starts in a variable and passes its end. */
pim_error pim_check_transfer(const pim_module *module, const pim_transfer *transfer,
                             pim_message *why);

/* The host has written `bytes`, and padding up to `padded_bytes`. False if there is no memory. */
bool pim_check_host_write(pim_module *module, pim_address address, size_t bytes,
                          size_t padded_bytes);

void pim_shadows_free(struct pim_shadows *shadows);
void pim_checker_free(struct pim_checker *checker);

/* ---- In a run ---- */

/* Those of running code. The first three are left to the inspector. */
extern const pim_hooks pim_check_hooks;

void pim_check_start(pim_run *run);
void pim_check_call(pim_tasklet *tasklet);

/* Of a request's operands when it is made, and of a valid DMA when it takes place. */
void pim_check_request(pim_tasklet *tasklet);
void pim_check_dma(pim_tasklet *tasklet);

/* The tasklet has taken its lock, or is about to release it. */
void pim_check_lock(pim_tasklet *tasklet);
void pim_check_unlock(pim_tasklet *tasklet);

/* All of a set of tasklets have met. */
void pim_check_barrier(pim_run *run, uint32_t tasklets);
void pim_check_wake(pim_tasklet *tasklet, uint32_t other);

/* Returns the shadow of a pointer to the new block. `caller` is an instruction's address. */
pim_shadow pim_check_allocate(pim_tasklet *tasklet, uint32_t caller, uint32_t address,
                              uint32_t bytes);

/* The heap's pointer has moved back to `address`. */
void pim_check_free_heap(pim_tasklet *tasklet, uint32_t caller, uint32_t address);

#endif
