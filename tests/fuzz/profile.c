#include "tests/fuzz/fuzz.h"

#include "sim/machine/profile.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    pim_message why = {""};
    pim_profile profile = {0};
    pim_lines *lines;
    if (succeeded(pim_lines_open_memory("profile", data, size_bytes, &lines, &why), &why))
        succeeded(pim_profile_parse(lines, &profile, &why), &why);
    pim_lines_close(lines);
    return 0;
}
