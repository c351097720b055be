/* The kinds of DPU that UPMEM's library can drive. Ours report as FUNCTIONAL_SIMULATOR. */
#ifndef DPU_TARGET_H
#define DPU_TARGET_H

#include <limits.h>
#include <stdbool.h>
#include <string.h>

typedef enum _dpu_type_t {
    FUNCTIONAL_SIMULATOR,
    CYCLE_ACCURATE_SIMULATOR,
    RTL_SIMULATOR,
    HW,
    BACKUP_SPI,
    SCENARIO,
    NB_OF_DPU_TYPES
} dpu_type_t;

/* The top bits of a rank's 16-bit id are its type. */
#define DPU_TARGET_LOG2_SIZE 4
#define DPU_TARGET_SHIFT 12
#define DPU_TARGET_MASK 0xfff

#define __MAYBE_UNUSED__ __attribute__((unused))

static inline const char *dpu_type_to_string(dpu_type_t type)
{
    static const char *const names[] = {"FUNCTIONAL_SIMULATOR", "CYCLE_ACCURATE_SIMULATOR",
                                        "RTL_SIMULATOR",        "HW",
                                        "BACKUP_SPI",           "SCENARIO"};
    return (unsigned)type < NB_OF_DPU_TYPES ? names[type] : "UNKNOWN";
}

/* From the value of a profile's `backend`. */
static inline bool dpu_type_from_profile_string(const char *text, dpu_type_t *type)
{
    static const char *const names[] = {"simulator", "cas", "model", "hw", "spi", "scenario"};
    for (int i = 0; i < NB_OF_DPU_TYPES; i++)
        if (strcmp(text, names[i]) == 0) {
            *type = (dpu_type_t)i;
            return true;
        }
    return false;
}

#endif
