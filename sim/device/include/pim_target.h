/* pimcc puts this before every file: the macros that UPMEM's compiler defines by itself. */
#pragma clang system_header

#define __PIMCC__ 1
#define __DPU__ 1
#ifndef DPU
#define DPU 1
#endif

#ifndef DPU_NR_THREADS
#ifdef __dpu_v1B__
#define DPU_NR_THREADS 16
#else
#define DPU_NR_THREADS 24
#endif
#endif

/* Portable code must not take its branch for RISC-V. */
#undef __riscv
#undef __ILP32__
#undef _ILP32

/* pimcc gives `long` 64 bits after preprocessing, and `long double` too. */
#undef __LONG_MAX__
#undef __LONG_WIDTH__
#undef __SIZEOF_LONG__
#undef __SIZEOF_LONG_DOUBLE__
#define __LONG_MAX__ __LONG_LONG_MAX__
#define __LONG_WIDTH__ 64
#define __SIZEOF_LONG__ 8
#define __SIZEOF_LONG_DOUBLE__ 8

/* The builtin takes and gives RV32's `long`. */
#define __builtin_expect(value, expected)                                                          \
    __builtin_choose_expr(sizeof(1 ? (value) : 0) > 4, (value), __builtin_expect(value, expected))
