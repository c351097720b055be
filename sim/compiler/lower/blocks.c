/* memcpy, memmove and memset, and the copies of structs that become them. As on a DPU, one of up to
 * four stores is done in place, and any other calls the routine for its memories and alignment. */
#include "sim/compiler/lower/lower.h"

#include <pim_fail.h>

#define MOST_STORES 4

typedef enum block_kind { COPY, MOVE, SET } block_kind;

/* The routines of runtime/blocks.c, by kind, and then by whether target and source are in MRAM. */
static const char *const routines[][2][2] = {
    [COPY] = {{"@__memcpy_words", "@__memcpy_wm"}, {"@__memcpy_mw", "@__memcpy_mm"}},
    [MOVE] = {{NULL, "@__memcpy_wm"}, {"@__memcpy_mw", "@__memmove_mm"}},
    [SET] = {{"@__memset_words", NULL}, {"@__memset_mram", NULL}},
};

/* Returns the operand for the `type` that lies `offset` bytes on. */
static const char *place_in(ir_module *module, const char *block, int64_t offset, const char *type)
{
    const char *bytes = ir_type(module, block);
    const char *pointer = ir_pointer(module, type, ir_is_mram(module, block));
    const char *moved = ir_emit(module, NULL, "getelementptr inbounds i8, %s %s, i32 %d", bytes,
                                ir_value(block), (int)offset);
    return ir_format(module, "%s %s", pointer,
                     ir_emit(module, NULL, "bitcast %s %s to %s", bytes, moved, pointer));
}

/* Covers the block with the widest units that its alignment allows. Returns how many. */
static size_t cut_into_units(int64_t size_bytes, uint32_t alignment, uint32_t units[MOST_STORES])
{
    size_t count = 0;
    for (uint32_t unit = alignment < 8 ? alignment : 8; size_bytes > 0 && count < MOST_STORES;) {
        while (unit > size_bytes)
            unit /= 2;
        units[count++] = unit;
        size_bytes -= unit;
    }
    return size_bytes == 0 ? count : 0;
}

static bool expand(ir_module *module, const ir_instruction *call, block_kind kind,
                   uint32_t alignment)
{
    int64_t size_bytes, byte = 0;
    uint32_t units[MOST_STORES];
    if (!ir_constant(ir_value(call->operands[2]), &size_bytes) ||
        (kind == SET && !ir_constant(ir_value(call->operands[1]), &byte)))
        return false;
    size_t count = cut_into_units(size_bytes, alignment, units);
    const char *manner = same(ir_value(call->operands[3]), "true") ? "volatile " : "";
    const char *types[MOST_STORES], *values[MOST_STORES];
    for (size_t i = 0, offset = 0; i < count; offset += units[i++]) {
        types[i] = ir_format(module, "i%u", 8 * units[i]);
        int64_t pattern = (int64_t)((uint8_t)byte * 0x0101010101010101u) >> (64 - 8 * units[i]);
        values[i] =
            kind == SET
                ? ir_format(module, "%lld", (long long)pattern)
                : ir_emit(module, NULL, "load %s%s, %s, align %u", manner, types[i],
                          place_in(module, call->operands[1], (int64_t)offset, types[i]), units[i]);
    }
    for (size_t i = 0, offset = 0; i < count; offset += units[i++])
        ir_emit(module, "", "store %s%s %s, %s, align %u", manner, types[i], values[i],
                place_in(module, call->operands[0], (int64_t)offset, types[i]), units[i]);
    return count > 0;
}

static bool call_routine(ir_module *module, const ir_instruction *call, block_kind kind,
                         uint32_t alignment)
{
    const char *target = call->operands[0], *source = call->operands[1];
    const char *size = call->operands[2], *bytes = ir_value(size);
    bool to_mram = ir_is_mram(module, target), from_mram = ir_is_mram(module, source);
    const char *routine = routines[kind][to_mram][from_mram];
    int64_t size_bytes;
    bool in_words = alignment >= 4 && ir_constant(bytes, &size_bytes) && size_bytes % 4 == 0;
    if (!routine || !(to_mram || from_mram || in_words))
        return false;
    if (!starts_with(size, "i32 "))
        bytes = ir_emit(module, NULL, "trunc i64 %s to i32", bytes);
    ir_emit(module, "", "call void %s(%s %s, %s %s, i32 %s)", routine, ir_type(module, target),
            ir_value(target), ir_type(module, source), ir_value(source), bytes);
    return true;
}

static bool mentions(const ir_module *module, const char *name)
{
    for (size_t i = 0; i < module->line_count; i++)
        if (module->lines[i][0] == 'd' && strstr(module->lines[i], name))
            return true;
    return false;
}

static void declare_routines(ir_module *module)
{
    for (size_t i = 0; i < sizeof routines / sizeof routines[0][0][0]; i++) {
        size_t kind = i / 4, to_mram = i / 2 % 2, from_mram = i % 2;
        const char *name = routines[kind][to_mram][from_mram];
        bool is_repeated = kind == MOVE && to_mram != from_mram;
        if (name && !is_repeated && !mentions(module, ir_format(module, "%s(", name)))
            (void)fprintf(module->out, "declare void %s(%s, %s, i32)\n", name,
                          ir_pointer(module, "i8", to_mram),
                          kind == SET ? "i8" : ir_pointer(module, "i8", from_mram));
    }
}

bool lower_block_operations(ir_module *module, const ir_instruction *instruction)
{
    static const char *const intrinsics[] = {
        [COPY] = "@llvm.memcpy.", [MOVE] = "@llvm.memmove.", [SET] = "@llvm.memset."};
    if (instruction->line == module->lines[module->line_count - 1])
        declare_routines(module);
    for (size_t kind = 0; kind < COUNT_OF(intrinsics); kind++) {
        if (!starts_with(instruction->callee, intrinsics[kind]))
            continue;
        uint32_t alignment = ir_alignment(instruction->operands[0]);
        if (kind != SET && ir_alignment(instruction->operands[1]) < alignment)
            alignment = ir_alignment(instruction->operands[1]);
        return expand(module, instruction, (block_kind)kind, alignment) ||
               call_routine(module, instruction, (block_kind)kind, alignment);
    }
    return false;
}
