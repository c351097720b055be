/* An index into an array whose items have an odd size. A DPU shifts and adds, where RV32's code
 * generator would call __mulsi3, and save registers for that. */
#include <stdlib.h>

#include "sim/compiler/factor.h"
#include "sim/compiler/lower/lower.h"

/* A size of 0 is unknown. */
typedef struct layout {
    uint64_t size_bytes, alignment;
} layout;

static const char *body_of(ir_module *module, const char *type)
{
    const char *body = *type == '%' ? strstr(ir_global(module, type), " = type ") : NULL;
    return body ? body + strlen(" = type ") : type;
}

/* The type of member `number` of a struct, or of any item of an array, or else "". */
static const char *member_of(ir_module *module, const char *type, int64_t number)
{
    const char *at = body_of(module, type);
    if (*at == '[' && strstr(at, " x ")) {
        at = strstr(at, " x ") + strlen(" x ");
        return ir_format(module, "%.*s", (int)strlen(at) - 1, at);
    }
    if (!starts_with(at, "{ ") && !starts_with(at, "<{ "))
        return "";
    for (at = strchr(at, ' ') + 1; number > 0; number--) {
        at += ir_span(at, ",}");
        if (*at != ',')
            return "";
        at += strlen(", ");
    }
    size_t length = ir_span(at, ",}");
    return ir_format(module, "%.*s", (int)length - (at[length] == '}'), at);
}

static uint64_t round_up(uint64_t bytes, uint64_t unit)
{
    return (bytes + unit - 1) / unit * unit;
}

static layout layout_of(ir_module *module, const char *type)
{
    static const layout unknown = {0, 1};
    if (ends_with(type, "*") || starts_with(type, "ptr") || same(type, "float") ||
        same(type, "i32"))
        return (layout){4, 4};
    if (same(type, "i64") || same(type, "double"))
        return (layout){8, 8};
    if (same(type, "i8") || same(type, "i16"))
        return same(type, "i8") ? (layout){1, 1} : (layout){2, 2};
    if (*type == '[') {
        layout item = layout_of(module, member_of(module, type, 0));
        return (layout){item.size_bytes * strtoull(type + 1, NULL, 10), item.alignment};
    }
    bool is_packed = *body_of(module, type) == '<';
    layout whole = unknown;
    const char *member;
    for (int64_t i = 0; *(member = member_of(module, type, i)); i++) {
        layout part = layout_of(module, member);
        if (part.size_bytes == 0)
            return unknown;
        part.alignment = is_packed ? 1 : part.alignment;
        whole.size_bytes = round_up(whole.size_bytes, part.alignment) + part.size_bytes;
        whole.alignment = part.alignment > whole.alignment ? part.alignment : whole.alignment;
    }
    return (layout){round_up(whole.size_bytes, whole.alignment), whole.alignment};
}

/* Returns the pointer, moved on by `index` items, or NULL if the code generator may do that. */
static const char *advance(ir_module *module, const char *pointer, const char *index,
                           const char *item)
{
    if (!starts_with(index, "i32 %"))
        return NULL;
    int64_t size_bytes = (int64_t)layout_of(module, item).size_bytes;
    if ((size_bytes & (size_bytes - 1)) == 0 || factor_of(size_bytes).instructions > MOST_SHIFTS)
        return NULL;
    const char *type = ir_type(module, pointer);
    const char *bytes = ir_pointer(module, "i8", ir_is_mram(module, pointer));
    const char *start = ir_emit(module, NULL, "bitcast %s to %s", pointer, bytes);
    const char *offset = emit_shifts(module, NULL, "i32", ir_value(index), size_bytes);
    const char *moved =
        ir_emit(module, NULL, "getelementptr i8, %s %s, i32 %s", bytes, start, offset);
    return ir_format(module, "%s %s", type,
                     ir_emit(module, NULL, "bitcast %s %s to %s", bytes, moved, type));
}

/* The operands are a type, a pointer to one, and an index for each level of it. */
bool lower_indexing(ir_module *module, const ir_instruction *instruction)
{
    if (!same(instruction->opcode, "getelementptr") || instruction->count == IR_MOST_OPERANDS)
        return false;
    const char *item = instruction->operands[0], *pointer = instruction->operands[1], *indices = "";
    for (size_t i = 2; i < instruction->count; i++) {
        const char *index = instruction->operands[i];
        int64_t number = 0;
        (void)ir_constant(ir_value(index), &number);
        item = i == 2 ? item : member_of(module, item, number);
        const char *moved = advance(module, pointer, index, item);
        pointer = moved ? moved : pointer;
        indices = ir_format(module, "%s, %s", indices, moved ? "i32 0" : index);
    }
    if (pointer == instruction->operands[1])
        return false;
    ir_emit(module, instruction->result, "getelementptr %s, %s%s", instruction->operands[0],
            pointer, indices);
    return true;
}
