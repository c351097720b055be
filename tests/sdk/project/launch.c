/* Launches a program on one DPU, and prints its log. With a second argument it calls a function
 * that only UPMEM's library has, as a program that was built for that library might. */
#include <dpu.h>

dpu_error_t save(void) __asm__("dpu_checkpoint_save");

int main(int count, char **words)
{
    struct dpu_set_t set, dpu;
    DPU_ASSERT(dpu_alloc(1, NULL, &set));
    DPU_ASSERT(dpu_load(set, words[1], NULL));
    DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
    DPU_FOREACH (set, dpu)
        DPU_ASSERT(dpu_log_read(dpu, stdout));
    if (count > 2)
        DPU_ASSERT(save());
    return 0;
}
