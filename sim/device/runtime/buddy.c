/* The buddy allocator. Blocks are the nodes of a binary tree: node 1 is all of the memory, and the
 * halves of node n are 2n and 2n + 1. A node's bit is set if any of it is in use. So a free block
 * is a clear node whose buddy is set, and an allocated one is a set node with both halves clear. */
#include <alloc.h>
#include <atomic_bit.h>
#include <errno.h>
#include <stdbool.h>
#include <string.h>

enum { LEAST_LOG2 = 4 };

ATOMIC_BIT_INIT(__buddy_lock);

static uint32_t *used;
static uint8_t *memory;
static unsigned memory_log2;

static unsigned floor_log2(unsigned value)
{
    return 31 - (unsigned)__builtin_clz(value);
}

static unsigned deepest_level(void)
{
    return memory_log2 - LEAST_LOG2;
}

static size_t tree_bytes(void)
{
    return (((size_t)2 << deepest_level()) + 63) / 64 * 8;
}

static bool is_used(unsigned node)
{
    return used[node / 32] >> node % 32 & 1;
}

static void flip(unsigned node)
{
    used[node / 32] ^= 1u << node % 32;
}

static size_t bytes_of(unsigned node)
{
    return (size_t)1 << (memory_log2 - floor_log2(node));
}

static void *address_of(unsigned node)
{
    unsigned level = floor_log2(node);
    return memory + ((node - (1u << level)) << (memory_log2 - level));
}

/* 0 if the level has no free block. */
static unsigned free_node_at(unsigned level)
{
    unsigned first = 1u << level;
    if (level == 0)
        return !is_used(1);
    uint32_t mask = first < 32 ? ((1u << first) - 1) << first : UINT32_MAX;
    for (unsigned i = first / 32; i * 32 < 2 * first; i++) {
        uint32_t unequal_pairs = (used[i] ^ used[i] >> 1) & 0x55555555u & mask;
        if (unequal_pairs) {
            unsigned node = i * 32 + (unsigned)__builtin_ctz(unequal_pairs);
            return node + is_used(node);
        }
    }
    return 0;
}

static void *fail(int cause)
{
    errno = cause;
    return NULL;
}

static void *allocate(size_t bytes)
{
    if (!memory || bytes == 0 || bytes > bytes_of(1))
        return fail(EINVAL);
    unsigned wanted = memory_log2 - floor_log2((bytes - 1) | ((1u << LEAST_LOG2) - 1)) - 1;
    unsigned level = wanted, node;
    while (!(node = free_node_at(level)))
        if (level-- == 0)
            return fail(ENOMEM);
    for (flip(node); level < wanted; level++)
        flip(node *= 2);
    return address_of(node);
}

/* 0, with errno set, unless an allocated block starts there. */
static unsigned node_of(const void *block)
{
    size_t offset = (uintptr_t)block - (uintptr_t)memory;
    unsigned node =
        memory && offset < bytes_of(1) ? (1u << deepest_level()) + (offset >> LEAST_LOG2) : 0;
    while (node > 0 && !is_used(node))
        node = is_used(node ^ 1) ? 0 : node / 2;
    if (node > 0 && address_of(node) == block)
        return node;
    errno = EINVAL;
    return 0;
}

static void release(unsigned node)
{
    for (; node > 0; node = is_used(node ^ 1) ? 0 : node / 2)
        flip(node);
}

/* The block is freed first, so that it can grow in place or into its buddy. */
static void *move(void *block, unsigned node, size_t bytes)
{
    size_t old_bytes = bytes_of(node);
    if (bytes <= old_bytes && bytes > old_bytes / 2)
        return block;
    release(node);
    if (bytes == 0)
        return block;
    void *moved = allocate(bytes);
    if (moved)
        return memmove(moved, block, bytes < old_bytes ? bytes : old_bytes);
    for (; node > 0 && !is_used(node); node /= 2)
        flip(node);
    return NULL;
}

__weak void buddy_init(size_t bytes)
{
    ATOMIC_BIT_ACQUIRE(__buddy_lock);
    if (!memory) {
        memory_log2 = floor_log2(bytes | 1u << LEAST_LOG2);
        used = memset(mem_alloc(tree_bytes()), 0, tree_bytes());
        memory = mem_alloc(bytes_of(1));
    }
    ATOMIC_BIT_RELEASE(__buddy_lock);
}

__weak void buddy_reset(void)
{
    ATOMIC_BIT_ACQUIRE(__buddy_lock);
    if (memory)
        memset(used, 0, tree_bytes());
    ATOMIC_BIT_RELEASE(__buddy_lock);
}

__weak void *buddy_alloc(size_t bytes)
{
    ATOMIC_BIT_ACQUIRE(__buddy_lock);
    void *block = allocate(bytes);
    ATOMIC_BIT_RELEASE(__buddy_lock);
    return block;
}

__weak void buddy_free(void *block)
{
    ATOMIC_BIT_ACQUIRE(__buddy_lock);
    release(node_of(block));
    ATOMIC_BIT_RELEASE(__buddy_lock);
}

__weak void *buddy_realloc(void *block, size_t bytes)
{
    if (!block)
        return buddy_alloc(bytes);
    ATOMIC_BIT_ACQUIRE(__buddy_lock);
    unsigned node = node_of(block);
    void *moved = node ? move(block, node, bytes) : NULL;
    ATOMIC_BIT_RELEASE(__buddy_lock);
    return moved;
}
