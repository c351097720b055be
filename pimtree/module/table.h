/* The data nodes: a hash table that grows a bucket at a time (linear hashing), so that it is always
 * nearly full and never stops to rehash. A bucket is a chain in no order. The host sends keys
 * already hashed, by a bijection. */
#ifndef PIMTREE_MODULE_TABLE_H
#define PIMTREE_MODULE_TABLE_H

#include "pimtree/module/pool.h"

typedef struct hash_table {
    uint32_t first_bucket; /* the others lie below it */
    uint32_t buckets;
    uint32_t round; /* the greatest power of two up to `buckets` */
} hash_table;

extern hash_table table;

static inline uint32_t bucket_address(uint32_t bucket)
{
    return table.first_bucket - bucket * BLOCK_BYTES;
}

/* Adds a data node to the last block of a bucket, which is in `last` and belongs at `at`. Returns
 * where `last` belongs now; the caller writes it. */
uint32_t bucket_append(worker *w, block *last, uint32_t at, const uint32_t *node);

/* Makes room for `incoming` more keys. Every tasklet calls this. */
void table_grow(uint32_t incoming);

#endif
