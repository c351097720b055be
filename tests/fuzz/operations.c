#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    read_file(file_of("operations", data, size_bytes), false, SOURCE_ALL);
    return 0;
}
