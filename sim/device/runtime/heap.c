/* The insides of UPMEM's heap, for the programs that reach into it. Any other gets the stubs of
 * mem_alloc and mem_reset, which need no lock. */
#include <alloc.h>
#include <mutex.h>

extern uint8_t __sys_heap_pointer_reset[];

volatile unsigned __sys_heap_pointer = (unsigned)__sys_heap_pointer_reset;
__atomic_bit uint8_t __atomic_bit___heap_pointer;

void *__pim_allocate(size_t bytes);
void __pim_move_heap(unsigned address);

void *mem_alloc_nolock(size_t bytes)
{
    __pim_move_heap(__sys_heap_pointer);
    void *block = __pim_allocate(bytes);
    __sys_heap_pointer = (unsigned)block + bytes;
    return block;
}

void *mem_alloc(size_t bytes)
{
    mutex_lock(&__atomic_bit___heap_pointer);
    void *block = mem_alloc_nolock(bytes);
    mutex_unlock(&__atomic_bit___heap_pointer);
    return block;
}

void *mem_reset(void)
{
    mutex_lock(&__atomic_bit___heap_pointer);
    __sys_heap_pointer = (unsigned)__sys_heap_pointer_reset;
    __pim_move_heap(__sys_heap_pointer);
    mutex_unlock(&__atomic_bit___heap_pointer);
    return __sys_heap_pointer_reset;
}
