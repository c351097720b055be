/* What runs here, but UPMEM's compiler would refuse or its printf would garble. */
#include <ctype.h>

#include "sim/compiler/lower/lower.h"

static void check_argument(ir_module *module, const char *conversion, const char *argument)
{
    char letter = conversion[strlen(conversion) - 1];
    const char *type = ir_type(module, argument);
    const char *given = same(type, "double") ? "a double"
                        : same(type, "i64")  ? "64 bits"
                        : *type              ? "32 bits"
                                             : "nothing";
    const char *wanted = strchr("aAeEfFgG", letter)   ? "a double"
                         : strpbrk(conversion, "lLj") ? "64 bits"
                                                      : "32 bits";
    if (!same(given, wanted))
        ir_warn(module, "printf's '%s' takes %s on a DPU, and is given %s", conversion, wanted,
                given);
}

/* A DPU's printf takes the first letter other than l, L or z for the conversion, and its host knows
 * only some. */
static void check_format(ir_module *module, const char *format, const ir_instruction *call)
{
    size_t next = 1;
    for (const char *at = format; (at = strchr(at, '%')) && next < IR_MOST_OPERANDS; at++) {
        size_t length = 1 + strspn(at + 1, "-+ #0123456789.*hljztL");
        const char *conversion = ir_format(module, "%.*s", (int)length + 1, at);
        at += length;
        if (*at == '%')
            continue;
        if (!isalpha((unsigned char)*at))
            return;
        if (strpbrk(conversion, "*hjt") || !strchr("bcdeEfiopsuxX", *at)) {
            ir_warn(module, "UPMEM's printf garbles '%s', though it prints well here", conversion);
            return;
        }
        check_argument(module, conversion, call->operands[next++]);
    }
}

static void check_printf(ir_module *module, const ir_instruction *call)
{
    const char *global = strchr(call->operands[0], '@');
    const char *definition = global ? ir_global(module, ir_name_at(module, global)) : "";
    const char *text = strstr(definition, " constant ") ? strstr(definition, " c\"") : NULL;
    if (text && !strstr(call->operands[0], "select"))
        check_format(module, ir_format(module, "%.*s", (int)strcspn(text + 3, "\""), text + 3),
                     call);
}

bool warn_of_refusals(ir_module *module, const ir_instruction *instruction)
{
    if (same(instruction->opcode, "alloca") && *ir_value(instruction->operands[1]) == '%')
        ir_warn(module, "UPMEM's compiler refuses a variable-length array, and alloca");
    else if (same(instruction->callee, "@printf"))
        check_printf(module, instruction);
    return false;
}
