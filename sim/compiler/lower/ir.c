#include "sim/compiler/lower/ir.h"

#include <ctype.h>
#include <pim_fail.h>
#include <stdarg.h>
#include <stdlib.h>

#define MRAM_SPACE " addrspace(255)"

static const char *format_list(ir_module *module, const char *format, va_list arguments)
{
    char *text;
    if (vasprintf(&text, format, arguments) < 0) {
        module->strings.failed = true;
        return "";
    }
    ADD_WORDS(&module->strings, text);
    free(text);
    return module->strings.failed ? "" : module->strings.words[module->strings.count - 1];
}

const char *ir_format(ir_module *module, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_list(module, format, arguments);
    va_end(arguments);
    return text;
}

static const char *part(ir_module *module, const char *text, size_t length)
{
    return ir_format(module, "%.*s", (int)length, text);
}

size_t ir_span(const char *text, const char *stops)
{
    size_t length = 0;
    bool quoted = false;
    for (int depth = 0; text[length]; length++) {
        char c = text[length];
        if (!quoted && depth <= 0 && strchr(stops, c))
            break;
        quoted ^= c == '"';
        depth += quoted ? 0 : (strchr("([{<", c) != NULL) - (strchr(")]}>", c) != NULL);
    }
    return length;
}

static const char *after_word(const char *text)
{
    text += ir_span(text, " ");
    return text + (*text == ' ');
}

static bool starts_with_word(const char *text, const char *const *words, size_t count)
{
    size_t length = strcspn(text, " (");
    for (size_t i = 0; i < count; i++)
        if (strlen(words[i]) == length && starts_with(text, words[i]))
            return true;
    return false;
}

/* A type goes on through an address space, and through a function's parameters. */
static size_t type_length(const char *text)
{
    size_t length = ir_span(text, " ");
    while (starts_with(text + length, " addrspace(") || starts_with(text + length, " ("))
        length += 1 + ir_span(text + length + 1, " ");
    return length;
}

const char *ir_type(ir_module *module, const char *operand)
{
    return part(module, operand, type_length(operand));
}

const char *ir_value(const char *operand)
{
    static const char *const constants[] = {
        "null",          "undef",    "poison",        "true",   "false", "zeroinitializer",
        "getelementptr", "bitcast",  "addrspacecast", "select", "add",   "sub",
        "ptrtoint",      "inttoptr", "zext",          "sext",   "trunc", "mul",
        "and",           "or",       "xor",           "shl",    "lshr",  "ashr",
        "udiv",          "sdiv",     "urem",          "srem",   "icmp"};
    const char *at = operand + type_length(operand);
    at += *at == ' ';
    while (islower((unsigned char)*at) && !starts_with_word(at, constants, COUNT_OF(constants)))
        at = after_word(starts_with(at, "align ") ? after_word(at) : at);
    return at;
}

bool ir_is_mram(ir_module *module, const char *operand)
{
    return ends_with(ir_type(module, operand),
                     module->typed_pointers ? MRAM_SPACE "*" : MRAM_SPACE);
}

const char *ir_pointer(ir_module *module, const char *pointee, bool in_mram)
{
    const char *space = in_mram ? MRAM_SPACE : "";
    return module->typed_pointers ? ir_format(module, "%s%s*", pointee, space)
                                  : ir_format(module, "ptr%s", space);
}

bool ir_constant(const char *value, int64_t *constant)
{
    char *end;
    *constant = strtoll(value, &end, 10);
    return end != value && *end == '\0';
}

uint32_t ir_alignment(const char *operand)
{
    for (const char *at = operand; *at; at = after_word(at))
        if (starts_with(at, "align "))
            return (uint32_t)strtoul(at + strlen("align "), NULL, 10);
    return 1;
}

const char *ir_name_at(ir_module *module, const char *text)
{
    return part(module, text, 1 + (text[0] ? ir_span(text + 1, " ,()*]}") : 0));
}

static void split(ir_module *module, const char *list, ir_instruction *instruction)
{
    for (const char *at = list; *at && *at != ')' && *at != '!';) {
        size_t length = ir_span(at, ",)");
        if (instruction->count < IR_MOST_OPERANDS)
            instruction->operands[instruction->count++] = part(module, at, length);
        at += length;
        at += strspn(at, ", ");
    }
}

/* The callee is the word that ends in the arguments, as `@f(i32 1)` and `"=r"(i32 1)` do. */
static void split_call(ir_module *module, const char *at, ir_instruction *instruction)
{
    for (; *at; at = after_word(at)) {
        size_t length = ir_span(at, " (");
        if (strchr("@%\"", *at) && at[length] == '(') {
            instruction->callee = part(module, at, length);
            split(module, at + length + 1, instruction);
            return;
        }
    }
}

static ir_instruction parse(ir_module *module, const char *line)
{
    static const char *const prefixes[] = {"tail", "musttail", "notail"};
    static const char *const flags[] = {"nuw",      "nsw",  "exact",    "volatile", "inbounds",
                                        "samesign", "nneg", "disjoint", "nusw"};
    ir_instruction parsed = {
        .line = line, .result = "", .opcode = "", .callee = "", .location = ""};
    for (size_t i = 0; i < IR_MOST_OPERANDS; i++)
        parsed.operands[i] = "";
    if (!starts_with(line, "  ") || (line[2] != '%' && !islower((unsigned char)line[2])))
        return parsed;
    const char *at = line + 2, *location = strstr(line, ", !dbg !");
    if (location)
        parsed.location = part(module, location, 2 + strcspn(location + 2, ","));
    if (*at == '%') {
        parsed.result = ir_name_at(module, at);
        at = after_word(after_word(at));
    }
    if (starts_with_word(at, prefixes, COUNT_OF(prefixes)))
        at = after_word(at);
    parsed.opcode = part(module, at, strcspn(at, " ,"));
    for (at = after_word(at); starts_with_word(at, flags, COUNT_OF(flags)); at = after_word(at))
        parsed.is_volatile |= starts_with(at, "volatile");
    if (same(parsed.opcode, "call"))
        split_call(module, at, &parsed);
    else
        split(module, at, &parsed);
    return parsed;
}

static bool defines(const char *text, const char *name)
{
    return starts_with(text, name) && starts_with(text + strlen(name), " = ");
}

ir_instruction ir_definition(ir_module *module, const char *value)
{
    for (size_t i = module->function_line; *value == '%' && i < module->line_count; i++) {
        const char *line = module->lines[i];
        if (line[0] == '}')
            break;
        if (starts_with(line, "  ") && defines(line + 2, value))
            return parse(module, line);
    }
    return parse(module, "");
}

const char *ir_global(ir_module *module, const char *name)
{
    for (size_t i = 0; i < module->line_count; i++)
        if (defines(module->lines[i], name))
            return module->lines[i];
    return "";
}

/* What follows `label` in a node of metadata. */
static const char *field_of(ir_module *module, const char *node, const char *label)
{
    const char *at = strstr(node, label);
    at = at ? at + strlen(label) : "";
    return part(module, at, ir_span(at, ",)"));
}

const char *ir_source_line(ir_module *module)
{
    const char *node = *module->location ? ir_global(module, strrchr(module->location, '!')) : "";
    const char *line = field_of(module, node, "line: ");
    for (int depth = 0; depth < 100 && *node && !strstr(node, "filename: "); depth++)
        node = ir_global(module,
                         field_of(module, node, strstr(node, "file: ") ? "file: " : "scope: "));
    const char *file = *node ? field_of(module, node, "filename: ")
                             : field_of(module, ir_global(module, "source_filename"), "= ");
    int length = (int)strlen(file) - 2; /* without its quotes */
    return ir_format(module, "%.*s%s%s", length > 0 ? length : 0, file + (*file != 0),
                     *line ? ":" : "", line);
}

void ir_warn(ir_module *module, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = format_list(module, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "%s: warning: %s\n", ir_source_line(module), text);
}

const char *ir_emit(ir_module *module, const char *result, const char *format, ...)
{
    if (!result)
        result = ir_format(module, "%%pim.%u", module->values++);
    (void)fprintf(module->out, "  %s%s", result, *result ? " = " : "");
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(module->out, format, arguments);
    va_end(arguments);
    (void)fprintf(module->out, "%s\n", module->location);
    return result;
}

void ir_emit_mark(ir_module *module, unsigned mark, unsigned value)
{
    ir_emit(module, "",
            "call void asm sideeffect \".insn i 0x0b, %u, x0, x0, %u\", \"~{memory}\"()", mark,
            value);
}

static bool split_lines(ir_module *module, char *text)
{
    size_t most = 1;
    for (const char *at = text; (at = strchr(at, '\n')); at++)
        most++;
    module->lines = calloc(most, sizeof *module->lines);
    module->line_count = 0;
    while (module->lines && text)
        module->lines[module->line_count++] = strsep(&text, "\n");
    return module->lines != NULL;
}

bool ir_run_pass(ir_module *module, char **text, ir_pass *pass)
{
    char *rewritten = NULL;
    size_t size_bytes;
    module->out = open_memstream(&rewritten, &size_bytes);
    if (!module->out)
        return false;
    bool succeeded = split_lines(module, *text);
    for (size_t i = 0; i < module->line_count; i++) {
        if (starts_with(module->lines[i], "define "))
            module->function_line = i;
        ir_instruction instruction = parse(module, module->lines[i]);
        module->location = instruction.location;
        if (!pass(module, &instruction))
            (void)fprintf(module->out, "%s\n", instruction.line);
        succeeded &= !module->strings.failed;
        words_free(&module->strings);
    }
    succeeded &= !ferror(module->out);
    succeeded &= fclose(module->out) == 0;
    free(module->lines);
    free(*text);
    *text = rewritten;
    return succeeded;
}
