/* Prints two DPUs' sums, a log, their numbers swapped, and an error. */
#include <dpu>
#include <iostream>

int main()
{
    auto set = dpu::DpuSet::allocate(2, "sgXferEnable=true,sgXferMaxBlocksPerDpu=2");
    auto count = set.load("sum").get("count");
    std::vector<std::vector<float>> numbers{{1, 2}, {3, 4}}, sums(2, std::vector<float>(1));
    set.copy(DPU_MRAM_HEAP_POINTER_NAME, numbers);
    set.copy(count, std::vector<uint32_t>{2});
    set.async().exec();
    set.async().call([&](dpu::DpuSet &rank, unsigned) { rank.copy(sums, "sum"); });
    set.async().sync();
    std::cout << sums[0][0] << ' ' << sums[1][0] << '\n';
    set.dpus()[1]->log(std::cout);

    float swapped[2][2];
    auto backward = [&swapped](sg_block_info *block, uint32_t dpu, uint32_t position) {
        *block = {reinterpret_cast<uint8_t *>(&swapped[dpu][1 - position % 2]), sizeof(float)};
        return position < 2;
    };
    set.async().copyScatterGather(backward, sizeof *swapped, DPU_MRAM_HEAP_POINTER_NAME, 0u);
    set.async().sync();
    std::cout << "blocks " << swapped[0][0] << ' ' << swapped[0][1] << ' ' << swapped[1][0] << ' '
              << swapped[1][1] << '\n';
    try {
        set.copy(sums, "absent");
    } catch (const dpu::DpuError &error) {
        std::cout << error.what() << '\n';
    }
}
