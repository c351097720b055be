/* The address space of a program: see engine/pim_engine.h. pimcc puts the stacks after .bss. */
ENTRY(__pim_start)

/* One segment each, or the file would hold the gaps between them. */
PHDRS
{
    data PT_LOAD;
    bss PT_LOAD;
    noinit PT_LOAD;
    mram PT_LOAD;
    text PT_LOAD;
    locks PT_LOAD;
}

SECTIONS
{
    .data 0x00010000 : {
        *(.dpu_host*)
        __pim_host_end = .;
        *(.data .data.* .sdata .sdata.* .rodata .rodata.* .srodata*)
    } :data

    /* An __mram_ptr counts from 0, so these overlap WRAM. */
    .mram.noinit 0 (NOLOAD) : { *(.bss..mram*) } :noinit
    .mram ALIGN(SIZEOF(.mram.noinit), MAX(8, ALIGNOF(.mram))) : { *(.mram*) } :mram
    __sys_used_mram_end = (ADDR(.mram) + SIZEOF(.mram) + 7) & ~7;

    .text 0x80000000 : { *(.text .text.*) } :text
    .locks 0xf0000000 (NOLOAD) : { *(.bss..locks) } :locks

    /* Last, so that it takes only what the patterns above have left. */
    .bss ALIGN(0x00010000 + SIZEOF(.data), MAX(8, ALIGNOF(.bss))) (NOLOAD) :
        { *(.bss .bss.* .sbss .sbss.* COMMON) } :bss

    /* pimcc defines the two sizes. */
    __sys_heap_pointer_reset = ((ADDR(.bss) + SIZEOF(.bss) + 7) & ~7) + __pim_stacks_bytes;
    __sys_heap_pointer_end = 0x00010000 + __pim_wram_bytes;

    /DISCARD/ : { *(.eh_frame .comment) }
}
