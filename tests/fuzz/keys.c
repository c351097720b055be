#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    read_file(file_of("keys", data, size_bytes), true, SOURCE_ALL);
    read_file(file_of("keys_uint32", data, size_bytes), true, 3);
    read_file(file_of("keys_uint64", data, size_bytes), true, SOURCE_ALL);
    return 0;
}
