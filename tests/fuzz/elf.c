#include "tests/fuzz/fuzz.h"

#include "sim/compiler/guest.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    pim_message why = {""};
    pim_elf elf = {0};
    guest_program program = {0};
    if (succeeded(pim_elf_read(data, size_bytes, &elf, &why), &why))
        succeeded(guest_analyse(&elf, &(guest_stacks){2, {512, 512}}, &program, &why), &why);
    guest_free(&program);
    pim_elf_free(&elf);
    return 0;
}
