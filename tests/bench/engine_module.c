#include <defs.h>
#include <mram.h>

typedef __mram_ptr uint8_t *kernel_memory;
#define kernel_read(memory, offset, to, bytes) mram_read((memory) + (offset), to, bytes)
#define kernel_write(memory, offset, from, bytes) mram_write(from, (memory) + (offset), bytes)
#include "engine_kernel.h"

int main(void)
{
    answer_share(DPU_MRAM_HEAP_POINTER, me());
    return 0;
}
