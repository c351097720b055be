/* The address space of a program: see engine/pim_engine.h. pimcc puts the stacks after .bss. */
ENTRY(__pim_start)
SECTIONS
{
    .data 0x00010000 : {
        *(.dpu_host*)
        __pim_host_end = .;
        *(.data .data.* .sdata .sdata.* .rodata .rodata.* .srodata*)
    }

    .mram.noinit 0x08000000 (NOLOAD) : { *(.bss..mram*) }
    .mram (0x08000000 + ((SIZEOF(.mram.noinit) + 7) & ~7)) : { *(.mram*) }
    __sys_used_mram_end = (ADDR(.mram) + SIZEOF(.mram) + 7) & ~7;

    .text 0x80000000 : { *(.text .text.*) }
    .locks 0xf0000000 (NOLOAD) : { *(.bss..locks) }

    .bss (0x00010000 + ((SIZEOF(.data) + 7) & ~7)) (NOLOAD) : { *(.bss .bss.* .sbss .sbss.* COMMON) }
    /DISCARD/ : { *(.eh_frame .comment) }
}
