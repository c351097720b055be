/* What the environment and the SDK's profile string ask of an allocation. */
#ifndef SIM_SDK_CHOICES_H
#define SIM_SDK_CHOICES_H

#include "sim/machine/profile.h"
#include "sim/sdk/errors.h"

enum { SDK_MAX_RANKS = 256 };

typedef struct sdk_choices {
    pim_profile profile;
    uint32_t ranks; /* in the whole machine */
    bool uneven_ranks, strict;
    bool wants_hardware;
    bool on_all_ranks; /* spread the DPUs over every free rank */
    bool block_transfers;
    uint32_t most_blocks; /* 0 for the default */
} sdk_choices;

dpu_error_t sdk_choose(const char *sdk_profile, sdk_choices *choices);

/* How many DPUs work in a rank of the machine. */
uint32_t sdk_rank_size(const sdk_choices *choices, uint32_t rank);

#endif
