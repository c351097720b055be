#include "experiments/measure/machine.h"

#include <math.h>
#include <pim_fail.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A small run fits in caches that the paper's overflowed, and a few modules would have all of a
 * large host to themselves. --to-scale keeps the paper's proportions. */
static const struct {
    const char *key;
    bool with_keys; /* or else with the modules */
} scaled[] = {
    {"host_cores", false},
    {"host_cache_bytes", false},
    {"host_dram_bytes_per_s", false},
    {"host_power_w", false},
    {"memory_power_w", false},
    {"bus_send_bytes_per_s", false},
    {"bus_send_uncached_bytes_per_s", false},
    {"bus_receive_bytes_per_s", false},
    {"bus_receive_uncached_bytes_per_s", false},
    {"cpu_cores", false},
    {"cpu_dram_bytes_per_s", false},
    {"cpu_cache_bytes", true},
    {"cpu_tlb_entries", true},
    {"cpu_deferred_frees", true}, /* so that a freed node stays cached as often */
};

const char *backend_name(size_t position)
{
    static const char *const names[] = {"sim", "upmem"};
    return position < COUNT_OF(names) ? names[position] : NULL;
}

/* pimcc writes it beside the program that it embeds. */
extern const char pimtree_program_compiler[];

const char *machine_compiler(const settings *s)
{
    const char *choice = getenv("PIMSIM_COMPILER");
    if (strcmp(backend_name(s->backend), "upmem") == 0 || (choice && strcmp(choice, "upmem") == 0))
        return "upmem";
    return settings_index_is_file(s->index) ? NULL : pimtree_program_compiler;
}

pim_config machine_config(const settings *s)
{
    return (pim_config){.modules = (uint32_t)s->modules,
                        .backend = backend_name(s->backend),
                        .machine = s->machine,
                        .overrides = s->overrides.items,
                        .override_count = s->overrides.count,
                        .strict = s->strict,
                        .check = s->check,
                        .seed = s->seed,
                        .sdk_profile = s->sdk_profile,
                        .profile_functions = s->profile_functions};
}

pim_error machine_for_profile(const settings *s, pim_machine **machine, pim_message *why)
{
    pim_config config = {.modules = 1,
                         .machine = s->machine,
                         .overrides = s->overrides.items,
                         .override_count = s->overrides.count};
    return PIM_Open(&config, machine, why);
}

static pim_error open_to_scale(const settings *s, uint64_t keys, const char **overrides,
                               pim_machine **machine, pim_message *why)
{
    pim_machine *full;
    TRY(machine_for_profile(s, &full, why));
    pim_config config = machine_config(s);
    for (size_t i = 0; i < s->overrides.count; i++)
        overrides[i] = s->overrides.items[i];
    config.overrides = overrides;
    char texts[COUNT_OF(scaled)][96];
    for (size_t i = 0; i < COUNT_OF(scaled); i++) {
        double share =
            scaled[i].with_keys ? (double)keys / PAPER_KEYS : (double)s->modules / PAPER_MODULES;
        double value = PIM_ProfileValue(full, scaled[i].key) * fmin(share, 1);
        snprintf(texts[i], sizeof texts[i], "%s=%.0f", scaled[i].key, fmax(value, 1));
        overrides[config.override_count++] = texts[i];
    }
    PIM_Close(full);
    return PIM_Open(&config, machine, why);
}

pim_error machine_for(const settings *s, uint64_t keys, pim_machine **machine, pim_message *why)
{
    if (!s->to_scale) {
        pim_config config = machine_config(s);
        return PIM_Open(&config, machine, why);
    }
    const char **overrides = calloc(s->overrides.count + COUNT_OF(scaled), sizeof *overrides);
    if (!overrides)
        return FAIL(why, PIM_ERROR_HOST_MEMORY, "out of host memory for the profile");
    pim_error error = open_to_scale(s, keys, overrides, machine, why);
    free(overrides);
    return error;
}
