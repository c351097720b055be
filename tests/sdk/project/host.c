/* Usage: host DPUS [MISALIGNMENT]. Prints the last DPU's sum and its log. */
#include <dpu.h>

DPU_INCBIN(program, "sum")

int main(int count, char **words)
{
    if (count < 2)
        return 2;
    const float numbers[4] = {0.5f, 1.25f, 2, 4};
    uint32_t length = 4, misaligns = count > 2 ? (uint32_t)atoi(words[2]) : 0;
    struct dpu_set_t set, dpu = {0};
    DPU_ASSERT(dpu_alloc((uint32_t)atoi(words[1]), NULL, &set));
    DPU_ASSERT(dpu_load_from_incbin(set, &program, NULL));
    DPU_ASSERT(dpu_copy_to(set, DPU_MRAM_HEAP_POINTER_NAME, 0, numbers, sizeof numbers));
    DPU_ASSERT(dpu_copy_to(set, "count", 0, &length, sizeof length));
    DPU_ASSERT(dpu_copy_to(set, "misaligns", 0, &misaligns, sizeof misaligns));
    DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));
    DPU_ASSERT(dpu_launch(set, DPU_SYNCHRONOUS));

    float sum = 0;
    DPU_FOREACH (set, dpu)
        DPU_ASSERT(dpu_copy_from(dpu, "sum", 0, &sum, sizeof sum));
    printf("%g ", sum);
    DPU_ASSERT(dpu_log_read(dpu, stdout));
    DPU_ASSERT(dpu_free(set));
    return 0;
}
