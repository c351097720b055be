#error "pimcc does not support built_ins.h: its functions are DPU instructions, not C"
