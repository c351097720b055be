/* Writes an executable to standard output, for the fuzzer and the scripts. */
#include <stdio.h>

#include "tests/dpu/sample.h"

int main(void)
{
    static assembly a;
    emit_sample(&a);
    pim_program program = asm_link(&a);
    return fwrite(program.upmem_image, program.upmem_image_bytes, 1, stdout) != 1;
}
