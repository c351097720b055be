#include "sim/compiler/size.h"

static void print_use(FILE *out, const char *resource, uint32_t used, double limit,
                      const char *unit)
{
    (void)fprintf(out, "%-9s %9u of %9.0f %-12s %5.1f%%\n", resource, used, limit, unit,
                  limit > 0 ? 100.0 * used / limit : 0);
}

void print_size(const guest_program *program, const pim_profile *profile, FILE *out)
{
    const pim_needs *needs = &program->needs;
    print_use(out, "IRAM", needs->iram_instructions, profile->iram_instructions, "instructions");
    print_use(out, "WRAM", needs->wram_bytes, profile->wram_bytes, "bytes");
    print_use(out, "MRAM", needs->mram_bytes, profile->mram_bytes, "bytes");
    print_use(out, "Tasklets", needs->tasklets, profile->tasklets, "");
    print_use(out, "Locks", needs->locks + program->runtime_locks, profile->locks, "");
    (void)fprintf(out,
                  "\nWRAM holds %u bytes of variables and %u of stacks; the rest is the heap.\n",
                  program->stack_bounds[0], needs->wram_bytes - program->stack_bounds[0]);
    (void)fprintf(out, "IRAM is an estimate of a DPU's code, from the RV32 code:\n\n%6s %6s  %s\n",
                  "DPU", "RV32", "function");
    uint32_t in_helpers = needs->iram_instructions;
    for (uint32_t i = 0; i < program->function_count; i++) {
        const guest_function *function = &program->functions[i];
        if (program->ops[function->begin].kind == OP_HELPER)
            continue;
        uint32_t instructions = 0;
        for (uint32_t position = function->begin; position < function->end; position++)
            instructions += program->ops[position].cost + program->ops[position].unrun_instructions;
        in_helpers -= instructions;
        (void)fprintf(out, "%6u %6u  %s\n", instructions, function->end - function->begin,
                      function->name);
    }
    (void)fprintf(out, "%6u %6s  (booting, arithmetic, barriers and other helpers)\n", in_helpers,
                  "");
}
