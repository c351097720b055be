#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    pim_message why = {""};
    source *from;
    if (succeeded(corpus_open_file(file_of("corpus", data, size_bytes), &from, &why), &why))
        drain(from);
    return 0;
}
