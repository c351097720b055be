/* Loads and stores: those through an __mram_ptr, and those of 64 bits. */
#include "sim/compiler/lower/lower.h"
#include "sim/device/engine/pim_engine.h"

/* Around its own load or store, a DPU finds a buffer and moves the 8 bytes by DMA. A shorter access
 * must also find its place in the buffer, and a shorter store must read first. */
static unsigned added_instructions(bool stores, bool wide)
{
    return wide ? 2 : stores ? 5 : 4;
}

static uint32_t size_of(const char *type)
{
    if (same(type, "i64") || same(type, "double"))
        return 8;
    return same(type, "i8") || same(type, "i1") ? 1 : same(type, "i16") ? 2 : 4;
}

static bool lower_access(ir_module *module, const ir_instruction *access)
{
    bool stores = same(access->opcode, "store");
    const char *pointer = access->operands[1];
    uint32_t size_bytes = size_of(ir_type(module, access->operands[0]));
    uint32_t alignment = ir_alignment(access->operands[2]);
    alignment = alignment < size_bytes ? alignment : size_bytes;
    bool wide = alignment == 8, in_mram = ir_is_mram(module, pointer);
    if (starts_with(access->operands[0], "atomic ") || (!wide && !in_mram))
        return false;
    if (in_mram) {
        const char *type = ir_type(module, pointer);
        unsigned detail = added_instructions(stores, wide) << 3 | (alignment - 1);
        pointer = ir_format(
            module, "%s %s", type,
            ir_emit(module, NULL,
                    "call %s asm sideeffect \".insn i 0x0b, %u, $0, $1, %u\", \"=r,r\"(%s)", type,
                    PIM_MARK_MRAM, detail, pointer));
    }
    if (wide)
        ir_emit_mark(module, PIM_MARK_WIDE, 1);
    ir_emit(module, access->result, "%s %s%s, %s, align %u", access->opcode,
            access->is_volatile ? "volatile " : "", access->operands[0], pointer, alignment);
    if (wide)
        ir_emit_mark(module, PIM_MARK_WIDE, 0);
    return true;
}

/* `cast` is "T value to U". A plain pointer into MRAM is one that starts at PIM_GUEST_MRAM. */
static const char *constant_cast(ir_module *module, const char *cast)
{
    size_t source = 0;
    while (cast[source] && !starts_with(cast + source, " to "))
        source += 1 + ir_span(cast + source + 1, " ");
    return ir_format(module, "inttoptr (i32 add (i32 ptrtoint (%.*s to i32), i32 %u)%s)",
                     (int)source, cast, ir_is_mram(module, cast) ? PIM_GUEST_MRAM : 0,
                     cast + source);
}

static const char *without_constant_casts(ir_module *module, const char *line)
{
    static const char opening[] = "addrspacecast (";
    for (const char *at; (at = strstr(line, opening));) {
        const char *cast = at + strlen(opening);
        size_t length = ir_span(cast, ")");
        line = ir_format(module, "%.*s%s%s", (int)(at - line), line,
                         constant_cast(module, ir_format(module, "%.*s", (int)length, cast)),
                         cast + length + (cast[length] != '\0'));
    }
    return line;
}

/* A cast between an __mram_ptr and a plain one. Either goes on pointing where it did. */
bool lower_casts(ir_module *module, const ir_instruction *instruction)
{
    const char *line = instruction->line;
    if (same(instruction->opcode, "addrspacecast")) {
        const char *cast = without_constant_casts(module, instruction->operands[0]);
        const char *target = strstr(cast, " to ");
        for (const char *later = target; later; later = strstr(later + 1, " to "))
            target = later;
        const char *number =
            ir_emit(module, NULL, "ptrtoint %.*s to i32", (int)(target - cast), cast);
        number = ir_is_mram(module, cast)
                     ? ir_emit(module, NULL, "or i32 %s, %u", number, PIM_GUEST_MRAM)
                     : ir_emit(module, NULL, "and i32 %s, %d", number, (int)~PIM_GUEST_MRAM);
        ir_emit(module, instruction->result, "inttoptr i32 %s%s", number, target);
        return true;
    }
    if (starts_with(line, "@llvm.") || strstr(line, " c\"") || !strstr(line, "addrspacecast ("))
        return false;
    (void)fprintf(module->out, "%s\n", without_constant_casts(module, line));
    return true;
}

bool lower_accesses(ir_module *module, const ir_instruction *instruction)
{
    return (same(instruction->opcode, "load") || same(instruction->opcode, "store")) &&
           lower_access(module, instruction);
}
