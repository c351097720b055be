/* Prints two DPUs' sums, their logs, and an error. */
#include <dpu>
#include <iostream>

int main()
{
    auto set = dpu::DpuSet::allocate(2);
    auto count = set.load("sum").get("count");
    std::vector<std::vector<float>> numbers{{1, 2}, {3, 4}}, sums(2, std::vector<float>(1));
    set.copy(DPU_MRAM_HEAP_POINTER_NAME, numbers);
    set.copy(count, std::vector<uint32_t>{2});
    set.async().exec();
    set.async().call([&](dpu::DpuSet &rank, unsigned) { rank.copy(sums, "sum"); });
    set.async().sync();
    std::cout << sums[0][0] << ' ' << sums[1][0] << '\n';
    set.dpus()[1]->log(std::cout);
    try {
        set.copy(sums, "absent");
    } catch (const dpu::DpuError &error) {
        std::cout << error.what() << '\n';
    }
}
