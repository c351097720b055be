/* Shifts of 64 bits, which the code generator calls when it is saving space. */
#include <attributes.h>
#include <stdint.h>

__weak uint64_t __ashldi3(uint64_t value, int count)
{
    return value << count;
}

__weak uint64_t __lshrdi3(uint64_t value, int count)
{
    return value >> count;
}

__weak int64_t __ashrdi3(int64_t value, int count)
{
    return value >> count;
}
