/* What makes a transfer valid, on any backend. */
#ifndef SIM_MACHINE_TRANSFER_H
#define SIM_MACHINE_TRANSFER_H

#include "sim/backends/backend.h"
#include "sim/machine/profile.h"

/* Checks the address and the longest length for range and alignment. */
pim_error pim_transfer_check(const pim_transfer *transfer, const pim_profile *profile,
                             pim_message *why);

/* What the addresses and lengths of a transfer are multiples of. */
static inline size_t pim_transfer_unit_bytes(pim_address address)
{
    return address >= PIM_MRAM_BASE ? 8 : 4;
}

#endif
