/* Usage: host DPUS MISALIGNMENT [DPUS MISALIGNMENT...]. For each pair, prints the last DPU's sum
 * and its log. */
#include <dpu.h>

DPU_INCBIN(program, "sum")

static void run(uint32_t dpus, uint32_t misaligns)
{
    const float numbers[4] = {0.5f, 1.25f, 2, 4};
    uint32_t length = 4;
    struct dpu_set_t set, dpu = {0};
    DPU_ASSERT(dpu_alloc(dpus, NULL, &set));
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
}

int main(int count, char **words)
{
    for (int i = 1; i + 1 < count; i += 2)
        run((uint32_t)atoi(words[i]), (uint32_t)atoi(words[i + 1]));
    return 0;
}
