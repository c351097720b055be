#include "tests/fuzz/fuzz.h"

#include "experiments/input/ycsb.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    pim_message why = {""};
    pim_lines *lines;
    ycsb_workload workload;
    source *from;
    if (succeeded(pim_lines_open_memory("workload", data, size_bytes, &lines, &why), &why) &&
        succeeded(ycsb_parse(lines, &workload, &why), &why) &&
        succeeded(ycsb_open_requests(&workload, 1, &from, &why), &why))
        drain(from);
    pim_lines_close(lines);
    return 0;
}
