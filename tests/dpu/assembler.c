#include "tests/dpu/assembler.h"

#include <elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Instructions ---- */

static uint64_t field(uint64_t value, unsigned first, unsigned count)
{
    return (value & ((1ull << count) - 1)) << first;
}

static uint64_t registers(unsigned group, unsigned rc, unsigned ra, unsigned rb)
{
    return field(group, 44, 4) | field(rc, 39, 5) | field(ra, 34, 5) |
           (rb == IMMEDIATE ? field(3, 32, 2) : field(rb >> 3, 32, 2) | field(rb, 17, 3));
}

static uint64_t low_byte(uint32_t value)
{
    return field(value, 20, 4) | field(value >> 4, 16, 4);
}

static uint64_t middle_bytes(uint32_t value)
{
    return field(value >> 8, 15, 1) | field(value >> 9, 14, 1) | field(value >> 10, 13, 1) |
           field(value >> 11, 12, 1) | field(value >> 12, 0, 12);
}

static bool has_target(unsigned condition)
{
    return condition < 32 && !(1u << condition & (1 << 0 | 3 << 6 | 3 << 10));
}

/* With no destination, `spare_bits` of that field extend the immediate. */
static uint64_t second_operand(operands o, unsigned spare_bits)
{
    bool jumps = has_target(o.condition);
    uint64_t word = jumps ? o.target : 0;
    if (o.rb != IMMEDIATE)
        return word;
    uint32_t rest = o.rc == DPU_ZERO ? (o.immediate >> (jumps ? 8 : 24)) % (1u << spare_bits) : 0;
    return word | low_byte(o.immediate) | (jumps ? 0 : middle_bytes(o.immediate)) |
           field(rest, 39, 3) | field(rest >> 3, 44, 1);
}

static uint64_t shift_amount(uint32_t amount)
{
    return field(amount, 20, 4) | field(amount >> 4, 28, 1);
}

static uint64_t arithmetic(operands o)
{
    return registers(o.to_pair << 2 | o.rc >> 3, 24 | (o.rc & 7), o.ra, o.rb) |
           field(o.condition, 24, 5) | second_operand(o, 3);
}

static uint64_t logic(dpu_operation operation, operands o)
{
    static const uint8_t shifts[] = {2, 10, 8, 4, 5, 6, 7, 12, 13, 14, 15};
    bool immediate = o.rb == IMMEDIATE;
    uint64_t word = registers(8 + o.to_pair, o.rc, o.ra, o.rb) | field(o.condition, 24, 4);
    if (operation <= DPU_NAND || operation == DPU_HASH) {
        unsigned which = operation == DPU_HASH ? 1 : 8 + operation - DPU_XOR;
        return word | second_operand(o, 4) |
               (immediate ? field(which, 28, 4) : field(12, 28, 4) | field(which, 20, 4));
    }
    word |= has_target(o.condition) ? o.target : 0;
    if (operation <= DPU_LSR1X) {
        unsigned which = shifts[operation - DPU_ROL];
        word |= field(o.condition >> 4, 29, 1);
        return immediate ? word | field(4, 28, 4) | field(which, 16, 4) | shift_amount(o.immediate)
                         : word | field(13, 28, 4) | field(which, 20, 4);
    }
    if (operation <= DPU_EXTSH)
        return word | field(3, 28, 4) | field(operation - DPU_CAO, 20, 3);
    if (operation == DPU_SATS)
        return word | field(2, 28, 4);
    if (operation == DPU_CMPB4)
        return word | field(8, 28, 4);
    if (operation <= DPU_LSL_SUB)
        return word | field(operation - DPU_ROL_ADD, 29, 3) | shift_amount(o.detail);
    static const uint8_t on_pairs[] = {4, 6, 2, 10};
    return word | field(1, 16, 1) | field(on_pairs[operation - DPU_MUL_STEP], 28, 4) |
           shift_amount(o.detail);
}

uint64_t asm_compute(dpu_operation operation, operands o)
{
    if (operation == DPU_MUL) {
        unsigned signs = o.detail & DPU_MUL_B_SIGNED ? 1 : o.detail & DPU_MUL_A_SIGNED ? 2 : 0;
        return arithmetic(o) | field(signs, 22, 2) | field(o.detail, 20, 2);
    }
    if (operation > DPU_SUBC)
        return logic(operation, o);
    return arithmetic(o) | field(operation - DPU_ADD + (o.condition > 32 ? 2 : 0), 29, 3) |
           (o.rb == IMMEDIATE ? 0 : field(3, 22, 2));
}

uint64_t asm_access(dpu_operation operation, transfer t)
{
    uint32_t offset = (uint32_t)t.offset;
    uint64_t word = field(4 | t.bounded, 28, 4) | field(t.big_endian, 27, 1) |
                    field(t.log2_bytes, 25, 2) | field(t.to_pair || t.with_id, 29, 1);
    if (operation < DPU_STORE)
        return word | registers(7, t.value, t.ra, IMMEDIATE) | low_byte(offset) |
               middle_bytes(offset) | field(operation == DPU_LOAD_SIGNED, 24, 1);
    word |= field(offset, 20, 4) | field(offset >> 4, 39, 3) | field(offset >> 7, 24, 1);
    if (operation == DPU_STORE)
        return word | registers(7, 24, t.ra, t.value) | middle_bytes(offset) |
               field(t.log2_bytes == 3, 16, 1);
    return word | registers(7, 24, t.ra, IMMEDIATE) | middle_bytes(offset & 0xfff) |
           field(t.value, 16, 4) | field(t.value >> 4, 0, 12);
}

uint64_t asm_long(dpu_operation operation, unsigned rc, unsigned ra, uint32_t immediate)
{
    unsigned group = operation == DPU_XOR   ? 4
                     : operation >= DPU_AND ? 5 + operation - DPU_AND
                                            : operation - DPU_ADD;
    return registers(group, rc, ra, IMMEDIATE) | low_byte(immediate) | middle_bytes(immediate) |
           field(immediate >> 24, 24, 8);
}

uint64_t asm_move(unsigned rc, uint32_t value)
{
    return asm_long(DPU_OR, rc, DPU_ZERO, value);
}

uint64_t asm_dma(dpu_operation operation, unsigned wram, unsigned mram, uint32_t bytes)
{
    return registers(7, 0, wram, mram) | field(bytes / 8 - 1, 24, 8) | (operation - DPU_LDMA);
}

uint64_t asm_call(unsigned rc, unsigned ra, uint32_t offset)
{
    return registers(8, rc, ra, IMMEDIATE) | low_byte(offset) | middle_bytes(offset);
}

uint64_t asm_jump(uint32_t target)
{
    return asm_call(DPU_ZERO, DPU_ZERO, target);
}

uint64_t asm_control(dpu_operation operation, unsigned ra, uint32_t number, unsigned condition,
                     uint32_t target)
{
    static const uint8_t kinds[] = {3, 2, 1, 0, 5};
    uint64_t word = registers(7, 24, ra, IMMEDIATE) | low_byte(number) | target;
    if (operation <= DPU_RELEASE)
        return word | field(8, 28, 4) | field(operation == DPU_ACQUIRE ? condition : 0, 24, 2);
    return word | field(kinds[operation - DPU_BOOT], 39, 3) | field(condition, 24, 4) |
           field(operation == DPU_READ_RUN ? 3 : 2, 28, 4);
}

uint64_t asm_time(dpu_operation operation, unsigned rc, unsigned rb)
{
    return arithmetic((operands){rc, operation == DPU_TIME ? DPU_ZERO : DPU_ONE, rb}) |
           field(1, 29, 1) | field(8, 20, 4);
}

uint64_t asm_fault(uint32_t cause)
{
    return registers(7, 28, DPU_ZERO, IMMEDIATE) | field(2, 28, 4) | low_byte(cause);
}

uint64_t asm_nop(void)
{
    return registers(7, 24, DPU_ZERO, IMMEDIATE);
}

/* ---- Programs ---- */

uint32_t asm_emit(assembly *a, uint64_t word)
{
    if (a->count == MOST_WORDS)
        abort();
    a->words[a->count] = word;
    return a->count++;
}

void asm_land(assembly *a, uint32_t position)
{
    a->words[position] |= a->count;
}

void asm_emit_boot(assembly *a, uint32_t tasklets)
{
    asm_symbol(a, "NR_TASKLETS", ABSOLUTE, tasklets, 0);
    operands is_last = {DPU_ZERO, DPU_ID, IMMEDIATE, tasklets - 1, IF_Z, a->count + 2};
    asm_emit(a, asm_compute(DPU_SUB, is_last));
    asm_emit(a, asm_control(DPU_BOOT, DPU_ID, 1, NEVER, 0));
}

void asm_emit_exit(assembly *a)
{
    asm_emit(a, asm_control(DPU_STOP, DPU_ID, 0, ALWAYS, a->count));
}

void asm_symbol(assembly *a, const char *name, section in, uint32_t offset, uint32_t size)
{
    if (a->symbol_count == MOST_SYMBOLS)
        abort();
    __auto_type symbol = &a->symbols[a->symbol_count++];
    (void)snprintf(symbol->name, sizeof symbol->name, "%s", name);
    symbol->section = in;
    symbol->offset = offset;
    symbol->size = size;
}

/* ---- The ELF file ---- */

enum { SPARE_WRAM = MRAM_DATA + 1, SYMBOLS, NAMES, SECTION_COUNT };

typedef struct linker {
    assembly *a;
    uint32_t size_bytes, name_bytes;
    char names[MOST_SYMBOLS * 32 + 128];
    Elf32_Shdr sections[SECTION_COUNT];
} linker;

static uint32_t add_name(linker *l, const char *name)
{
    uint32_t at = l->name_bytes;
    l->name_bytes += (uint32_t)sprintf(l->names + at, "%s", name) + 1;
    return at;
}

static uint32_t append(linker *l, const void *bytes, uint32_t count)
{
    uint32_t at = l->size_bytes;
    memcpy(l->a->image + at, bytes, count);
    l->size_bytes += count;
    return at;
}

static void add_section(linker *l, unsigned index, const char *name, uint32_t type,
                        uint32_t address, const void *bytes, uint32_t size_bytes)
{
    Elf32_Shdr *added = &l->sections[index];
    *added = (Elf32_Shdr){add_name(l, name), type, index < SYMBOLS ? SHF_ALLOC : 0, address};
    added->sh_size = index == NAMES ? l->name_bytes : size_bytes;
    added->sh_offset = bytes ? append(l, bytes, added->sh_size) : 0;
    added->sh_link = index == SYMBOLS ? NAMES : 0;
}

static void add_symbols(linker *l)
{
    Elf32_Sym table[MOST_SYMBOLS + 1] = {0};
    for (uint32_t i = 0; i < l->a->symbol_count; i++) {
        __auto_type from = &l->a->symbols[i];
        uint32_t unit = from->section == TEXT ? 8 : 1;
        unsigned type = from->section == TEXT ? STT_FUNC : from->size ? STT_OBJECT : STT_NOTYPE;
        table[i + 1] = (Elf32_Sym){add_name(l, from->name),
                                   l->sections[from->section].sh_addr + unit * from->offset,
                                   unit * from->size, ELF32_ST_INFO(STB_GLOBAL, type),
                                   .st_shndx = from->section ? from->section : SHN_ABS};
    }
    add_section(l, SYMBOLS, ".symtab", SHT_SYMTAB, 0, table,
                (l->a->symbol_count + 1) * sizeof *table);
}

pim_program asm_link(assembly *a)
{
    linker l = {a, sizeof(Elf32_Ehdr), 1};
    add_section(&l, TEXT, ".text", SHT_PROGBITS, 0x80000000, a->words, 8 * a->count);
    add_section(&l, HOST_DATA, ".data.__sys_host", SHT_PROGBITS, 0, a->data, DATA_BYTES);
    add_section(&l, MRAM_DATA, ".mram.noinit", SHT_NOBITS, 0x08000000, NULL, a->mram_bytes);
    add_section(&l, SPARE_WRAM, ".data.stacks", SHT_NOBITS, DATA_BYTES, NULL, a->spare_wram_bytes);
    add_symbols(&l);
    add_section(&l, NAMES, ".strtab", SHT_STRTAB, 0, l.names, 0);
    Elf32_Ehdr header = {.e_ident = {0x7f, 'E', 'L', 'F', ELFCLASS32, ELFDATA2LSB, EV_CURRENT},
                         .e_type = ET_EXEC,
                         .e_machine = 0xf5,
                         .e_version = EV_CURRENT,
                         .e_entry = 0x80000000,
                         .e_shoff = append(&l, l.sections, sizeof l.sections),
                         .e_ehsize = sizeof header,
                         .e_shentsize = sizeof *l.sections,
                         .e_shnum = SECTION_COUNT,
                         .e_shstrndx = NAMES};
    memcpy(a->image, &header, sizeof header);
    return (pim_program){.upmem_image = a->image, .upmem_image_bytes = l.size_bytes};
}
