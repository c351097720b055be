#include "sim/sdk/choices.h"

#include <pim_random.h>
#include <string.h>

enum { DEFAULT_RANKS = 40 };

static const char *variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

/* With no text, leaves the number as it is. */
static dpu_error_t read_count(const char *name, const char *text, uint32_t most, uint32_t *count)
{
    if (!text)
        return DPU_OK;
    char *end;
    unsigned long number = strtoul(text, &end, 10);
    if (end == text || *end || number > most)
        return SDK_FAIL(DPU_ERR_INVALID_PROFILE, "%s takes a number from 0 to %u, not '%s'", name,
                        most, text);
    *count = (uint32_t)number;
    return DPU_OK;
}

static dpu_error_t read_switch(const char *name, const char *text, bool *on)
{
    *on = text && (strcmp(text, "1") == 0 || strcmp(text, "true") == 0);
    if (text && !*on && strcmp(text, "0") != 0 && strcmp(text, "false") != 0)
        return SDK_FAIL(DPU_ERR_INVALID_PROFILE, "%s takes 1, true, 0 or false, not '%s'", name,
                        text);
    return DPU_OK;
}

static dpu_error_t read_switch_variable(const char *name, bool *on)
{
    return read_switch(name, variable(name), on);
}

static dpu_error_t read_backend(const char *name, sdk_choices *choices)
{
    choices->wants_hardware = strcmp(name, "hw") == 0;
    if (!choices->wants_hardware && strcmp(name, "simulator") != 0)
        return SDK_FAIL(DPU_ERR_INVALID_PROFILE, "backend is hw or simulator, not '%s'", name);
    return DPU_OK;
}

/* A program that demands hardware must not take simulated times for measured ones. */
static dpu_error_t check_backend(const sdk_choices *choices)
{
    bool as_hardware;
    SDK_TRY(read_switch_variable("PIMSIM_AS_HARDWARE", &as_hardware));
    if (choices->wants_hardware && !as_hardware)
        return SDK_FAIL(DPU_ERR_ALLOCATION,
                        "the profile demands backend=hw, but these DPUs are simulated: set "
                        "PIMSIM_AS_HARDWARE=1 to run it on them");
    return DPU_OK;
}

/* The other keys tune UPMEM's driver, and mean nothing here. */
static dpu_error_t read_pair(char *key, sdk_choices *choices)
{
    char *value = strchr(key, '=');
    if (!value)
        return SDK_FAIL(DPU_ERR_INVALID_PROFILE, "'%s' is not key=value", key);
    *value++ = '\0';
    if (strcmp(key, "backend") == 0)
        return read_backend(value, choices);
    if (strcmp(key, "dispatchOnAllRanks") == 0)
        return read_switch(key, value, &choices->on_all_ranks);
    if (strcmp(key, "sgXferEnable") == 0)
        return read_switch(key, value, &choices->block_transfers);
    if (strcmp(key, "sgXferMaxBlocksPerDpu") == 0)
        return read_count(key, value, UINT32_MAX, &choices->most_blocks);
    return DPU_OK;
}

static dpu_error_t read_profile(const char *sdk_profile, sdk_choices *choices)
{
    char *copy = strdup(sdk_profile ? sdk_profile : ""), *rest;
    if (!copy)
        return SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory");
    dpu_error_t error = DPU_OK;
    for (char *pair = strtok_r(copy, ", ", &rest); pair && error == DPU_OK;
         pair = strtok_r(NULL, ", ", &rest))
        error = read_pair(pair, choices);
    free(copy);
    return error;
}

dpu_error_t sdk_choose(const char *sdk_profile, sdk_choices *choices)
{
    *choices = (sdk_choices){.ranks = DEFAULT_RANKS};
    SDK_TRY(read_profile(variable("UPMEM_PROFILE_BASE"), choices));
    SDK_TRY(read_profile(sdk_profile, choices));
    SDK_TRY(read_profile(variable("UPMEM_PROFILE"), choices));
    SDK_TRY(check_backend(choices));
    SDK_TRY(read_count("PIMSIM_RANKS", variable("PIMSIM_RANKS"), SDK_MAX_RANKS, &choices->ranks));
    SDK_TRY(read_switch_variable("PIMSIM_UNEVEN_RANKS", &choices->uneven_ranks));
    SDK_TRY(read_switch_variable("PIMSIM_STRICT", &choices->strict));
    pim_message why;
    pim_config config = {.machine = variable("PIMSIM_MACHINE")};
    return sdk_translate(pim_profile_resolve(&config, &choices->profile, &why), &why,
                         DPU_ERR_INVALID_PROFILE);
}

uint32_t sdk_rank_size(const sdk_choices *choices, uint32_t rank)
{
    uint32_t whole = (uint32_t)choices->profile.rank_modules;
    if (!choices->uneven_ranks || rank % 4 == 3)
        return whole;
    uint32_t disabled = 1 + (uint32_t)scale_below(mix64(rank + 1), whole / 8);
    return disabled < whole ? whole - disabled : whole;
}
