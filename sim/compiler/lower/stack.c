/* Arrays and structs on the stack: their alignment, and the marks that say where they are. */
#include "sim/compiler/lower/lower.h"
#include "sim/device/include/pim_instructions.h"

static bool is_static_alloca(const ir_instruction *instruction)
{
    return same(instruction->opcode, "alloca") && starts_with(instruction->operands[1], "align ");
}

static bool is_aggregate(const char *type)
{
    return strchr("[{<%", type[0]) && !ends_with(type, "*");
}

/* Frames are multiples of 8 bytes, where RV32 counts on 16. Asked for 32, it aligns by itself. */
static void align_variable(ir_module *module, const ir_instruction *variable)
{
    const char *type = variable->operands[0], *last = variable->operands[variable->count - 1];
    bool is_static = is_static_alloca(variable);
    uint32_t alignment = ir_alignment(last);
    if (alignment == 16)
        alignment = 32;
    else if (alignment < 8 && (is_aggregate(type) || !is_static))
        alignment = 8;
    ir_emit(module, variable->result, "alloca %s%s%s, align %u", type, is_static ? "" : ", ",
            is_static ? "" : variable->operands[1], alignment);
    /* This shows the lowest address that the frame uses, so that its padding can be cut. */
    if (is_static && is_aggregate(type))
        ir_emit(module, "",
                "call void asm sideeffect \".insn i 0x0b, %u, x0, $0, 0\", \"r\"(%s %s)",
                PIM_MARK_VARIABLE, ir_pointer(module, type, false), variable->result);
}

/* A copy of a variable's address that the checker knows for what it is. The section has the mark's
 * address, the variable's size and its name. */
static const char *marked_copy(ir_module *module, const ir_instruction *variable)
{
    const char *type = variable->operands[0], *pointer = ir_pointer(module, type, false);
    const char *name = variable->result + 1;
    int length = (int)strcspn(name, ".\"");
    return ir_emit(
        module, NULL,
        "call %s asm \"1: .insn i 0x0b, %u, $0, $0, 0; .pushsection .pim_variables; "
        ".4byte 1b, $2; .asciz \\22%.*s\\22; .popsection\", \"=r,0,i\"(%s %s, i32 ptrtoint "
        "(%s getelementptr (%s, %s null, i32 1) to i32))",
        pointer, PIM_MARK_VARIABLE, *name > '9' ? length : 0, name, pointer, variable->result,
        pointer, type, pointer);
}

/* With typed pointers, a lifetime is that of a cast of the variable, which is now of its copy. */
static bool keep_lifetime(ir_module *module, const ir_instruction *call)
{
    ir_instruction source = ir_definition(module, ir_value(call->operands[1]));
    if (!same(source.opcode, "bitcast") && !same(source.opcode, "getelementptr"))
        return false;
    const char *operand = source.operands[same(source.opcode, "bitcast") ? 0 : 1];
    const char *start = ir_emit(module, NULL, "bitcast %s %s to i8*", ir_type(module, operand),
                                ir_name_at(module, ir_value(operand)));
    ir_emit(module, "", "call void %s(%s, i8* %s)", call->callee, call->operands[0], start);
    return true;
}

static bool mark_uses(ir_module *module, const ir_instruction *user)
{
    if (starts_with(user->callee, "@llvm.lifetime."))
        return module->typed_pointers && keep_lifetime(module, user);
    if (same(user->opcode, "phi") || same(user->opcode, "load"))
        return false;
    const char *line = user->line;
    for (size_t i = 0; i < (same(user->opcode, "store") ? 1 : user->count); i++) {
        const char *operand = user->operands[i], *value = ir_value(operand);
        ir_instruction variable = ir_definition(module, ir_name_at(module, value));
        const char *place = is_static_alloca(&variable) ? strstr(line, operand) : NULL;
        while (place && !strchr(",)", place[strlen(operand)]))
            place = strstr(place + 1, operand);
        if (place)
            line = ir_format(module, "%.*s%s%s", (int)(place - line + (value - operand)), line,
                             marked_copy(module, &variable),
                             place + (value - operand) + strlen(variable.result));
    }
    (void)fprintf(module->out, "%s\n", line);
    return true;
}

bool lower_stack(ir_module *module, const ir_instruction *instruction)
{
    if (!same(instruction->opcode, "alloca"))
        return module->checked && *instruction->opcode && mark_uses(module, instruction);
    align_variable(module, instruction);
    return true;
}
