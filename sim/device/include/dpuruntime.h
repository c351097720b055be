/* The insides of UPMEM's runtime. Of its variables, those of the heap are here. */
#ifndef PIM_DPURUNTIME_H
#define PIM_DPURUNTIME_H

#include <built_ins.h>
#include <dpuconst.h>
#include <dpufault.h>
#include <macro_utils.h>
#include <stdint.h>

#define __HEAP_POINTER __sys_heap_pointer
extern volatile unsigned __HEAP_POINTER;

/* The addresses of these two are the heap's ends. */
#define __INITIAL_HEAP_POINTER __sys_heap_pointer_reset
#define __HEAP_POINTER_END __sys_heap_pointer_end
extern unsigned __INITIAL_HEAP_POINTER;
extern const unsigned __HEAP_POINTER_END;

#ifndef likely
#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#endif
#define unreachable() __builtin_unreachable()
#define count_leading_zeros(word) __builtin_clz(word)
#define count_population(word) __builtin_popcount(word)

typedef struct {
    uint32_t stack_size, stack_ptr;
} thread_stack_t;

#define __EMPTY_WAIT_QUEUE 0xff
#define __AT_THIS_INSTRUCTION ".+0"
#define __AT_NEXT_INSTRUCTION ".+1"
#define __ADD_PROFILING_ENTRY__ "\n"
#define __CONFIG_PERFCOUNTER_ENTRY__ "\n"
#define __SAVE_PERFCOUNTER_ENTRY__ "\n"

#define __SP_TABLE__                                                                               \
    ((thread_stack_t *)__PIM_LACKS("__SP_TABLE__", "check_stack gives the room that is left"))
#define __WAIT_QUEUE_TABLE                                                                         \
    ((unsigned char *)__PIM_LACKS("__WAIT_QUEUE_TABLE", __PIM_NEEDS_ASSEMBLY))
#define __STDOUT_BUFFER_STATE __PIM_LACKS("__STDOUT_BUFFER_STATE", "use printf")
#define __acquire(base, offset) __PIM_LACKS("__acquire", "use mutex_lock")
#define __release(base, offset, label) __PIM_LACKS("__release", "use mutex_unlock")
#define __resume(base, offset) __PIM_LACKS("__resume", __PIM_NEEDS_ASSEMBLY)
#define __stop() __PIM_LACKS("__stop", __PIM_NEEDS_ASSEMBLY)
#define __stop_at(label) __PIM_LACKS("__stop_at", __PIM_NEEDS_ASSEMBLY)

#endif
