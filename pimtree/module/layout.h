/* How PIM-tree lies in a module's MRAM. The host includes this for its invariant check.
 *
 *     | task buffers | pool of blocks -->            <-- first blocks of the hash buckets |
 *
 * Everything is made of blocks of one size, so that free memory is an exact count.
 *
 *   chain   Entries in linked blocks, all full but the last. The first block never moves.
 *           The entries ascend, except in a hash bucket.
 *   set     A B+-tree whose nodes are chains; a short set is a single chain. An inner node's
 *           entry holds its child's least key. L3 is a set, and so is every chunk and shadow.
 *   record  A chunk that has shadows is one block that lists sets, its layers: a copy of each
 *           L2 level below it, from the lowest up, and last the chunk's own entries.
 *
 * An entry is a key, low word first, and what its kind adds. Addresses are heap offsets; 0 is none.
 */
#ifndef PIMTREE_MODULE_LAYOUT_H
#define PIMTREE_MODULE_LAYOUT_H

#include <stdint.h>

enum {
    KEY_WORDS = 2,   /* in the lowest level: a key alone, as its hash finds its data node */
    LINK_WORDS = 3,  /* above it: a key and a PIM pointer, or in an inner node an address */
    DATA_WORDS = 4,  /* a data node: a hashed key and a value */
    BLOCK_WORDS = 24 /* a multiple of all three */
};

typedef struct block_header {
    uint32_t next;
    uint16_t used_words;
    uint16_t inner;
} block_header;

typedef struct block {
    block_header header;
    uint32_t words[BLOCK_WORDS];
} block;

enum { BLOCK_BYTES = sizeof(block), MIN_BUCKETS = 64, KEYS_PER_BUCKET = 24, MODULE_TASKLETS = 12 };

enum { NODE_MAX_BLOCKS = 6 }; /* a longer node of a set is split */

static inline uint64_t entry_key(const uint32_t *entry)
{
    return (uint64_t)entry[1] << 32 | entry[0];
}

static inline void set_entry_key(uint32_t *entry, uint64_t key)
{
    entry[0] = (uint32_t)key;
    entry[1] = (uint32_t)(key >> 32);
}

/* Linear hashing: the buckets below `buckets - round` have been split by one more bit. */
static inline uint32_t bucket_of(uint32_t hash, uint32_t buckets, uint32_t round)
{
    uint32_t bucket = hash & (2 * round - 1);
    return bucket < buckets ? bucket : bucket - round;
}

#endif
