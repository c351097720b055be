/* Adds up 1 to a million with the program in the file "sum", and prints what that cost. */
#include <inttypes.h>
#include <stdio.h>

#include "sum.h"

#define COUNT 1000000

static pim_error add_and_report(pim_machine *machine)
{
    static uint64_t words[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        words[i] = i + 1;
    uint64_t sum;
    pim_stats stats;
    CHECK(PIM_Load(machine, "sum"));
    CHECK(sum_on_modules(machine, words, COUNT, &sum));
    CHECK(PIM_Stats(machine, &stats));
    printf("sum %" PRIu64 "\n", sum);
    printf("link %.2f ms, modules %.2f ms\n", 1e3 * stats.time_link_s, 1e3 * stats.time_pim_s);

    pim_function_cost cost;
    for (size_t i = 0; PIM_FunctionCost(machine, i, &cost); i++)
        printf("%-12s %8" PRIu64 " instructions %8" PRIu64 " bytes of DMA\n", cost.name,
               cost.instructions, cost.dma_bytes);
    return PIM_OK;
}

int main(void)
{
    pim_machine *machine;
    pim_message why;
    pim_config config = {.modules = SUM_MODULES, .profile_functions = true};
    pim_error error = PIM_Open(&config, &machine, &why);
    if (error == PIM_OK)
        error = add_and_report(machine);
    if (error != PIM_OK)
        (void)fprintf(stderr, "%s\n", machine ? PIM_Message(machine) : why.text);
    PIM_Close(machine);
    return error != PIM_OK;
}
