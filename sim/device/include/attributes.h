/* Where a variable lives, and who can see it. */
#ifndef PIM_ATTRIBUTES_H
#define PIM_ATTRIBUTES_H

/* Programs write `extern __host int n;`, where later versions of clang warn that `used` is idle. */
#pragma clang diagnostic ignored "-Wignored-attributes"

#define __mram_ptr __attribute__((address_space(255)))

#define __used __attribute__((used))
#define __keep __attribute__((used, retain))
#define __weak __attribute__((weak))
#define __noinline __attribute__((noinline))
#define __section(name) __attribute__((section(name)))
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __dma_aligned __aligned(8)
#define __NO_RETURN __attribute__((noreturn))

#define __host __dma_aligned __keep __section(".dpu_host")
#define __mram_keep __mram
#define __mram_noinit_keep __mram_noinit
#define __mram __mram_ptr __dma_aligned __keep __section(".mram")
#define __mram_noinit __mram_ptr __dma_aligned __keep __section(".bss..mram")

/* A function that is one instruction. A fault in it gives the line of its caller. */
#define __intrinsic static inline __attribute__((always_inline, nodebug))

/* Each byte so marked is one of the module's locks. */
#define __atomic_bit __section(".bss..locks")

#define __lower_data(name) __used
#define DEPRECATED __attribute__((deprecated))

#define __CONCAT_EXPANDED(left, right) left##right
#define __CONCAT(left, right) __CONCAT_EXPANDED(left, right)

#endif
