/* The machine on UPMEM's host library. */
#ifndef SIM_BACKENDS_UPMEM_H
#define SIM_BACKENDS_UPMEM_H

#include <dpu.h>
#include <dpu_management.h>
#include <pim_fail.h>

#include "sim/backends/backend.h"

typedef struct pim_upmem {
    const pim_profile *profile;
    struct dpu_set_t set;
    bool allocated;
    bool faulted; /* since the last load */
    uint32_t modules;
    struct dpu_set_t *dpus; /* by module, as ranks differ in size */
    struct dpu_program_t *program;
    uint8_t *staging;
    size_t staging_bytes;
    char *log;
} pim_upmem;

/* Turns the SDK's error, if there is one, into `code`. `doing` completes "cannot ...". */
pim_error pim_upmem_check(dpu_error_t error, pim_error code, const char *doing, pim_message *why);

pim_error pim_upmem_transfer(pim_upmem *u, const pim_transfer *transfer, pim_message *why);

#endif
