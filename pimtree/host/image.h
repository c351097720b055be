/* A copy on the host of every module's blocks, for the invariant check. Reading a block marks it,
 * so that one reached twice, or never, shows. */
#ifndef PIMTREE_HOST_IMAGE_H
#define PIMTREE_HOST_IMAGE_H

#include "pimtree/host/tree.h"

typedef struct module_image {
    module_status status;
    pool_inspection pool;
    block *blocks, *buckets; /* the buckets in the order of their addresses: the last one first */
    size_t block_count, bucket_room;
    bool *reached;
    uint32_t used[USES];
} module_image;

typedef struct image {
    const tree *t;
    batch *b;
    module_image *modules;
} image;

/* Entries, one after another. */
typedef struct entry_list {
    uint32_t *words;
    size_t count;
    uint32_t entry_words;
} entry_list;

#define CORRUPT(im, ...) FAIL(batch_why((im)->b), PIM_ERROR_CORRUPT, __VA_ARGS__)

pim_error image_take(const tree *t, batch *b, image *im);

/* An empty list with room for any one module's blocks, or for those of all. */
pim_error image_list(const image *im, uint32_t entry_words, bool for_all, entry_list *list);

uint32_t image_address(const image *im, uint32_t number);
pim_error image_block(image *im, uint32_t module, uint32_t at, block_use use, const block **found);

/* These check the shape of what they read, and append its entries, which in a set must ascend. */
pim_error image_read_chain(image *im, uint32_t module, const block *first, block_use use,
                           entry_list *list);
pim_error image_read_set(image *im, uint32_t module, uint32_t root, block_use use,
                         entry_list *list);

/* After everything has been read: each block must be in use or free, as its module counts them. */
pim_error image_check_blocks(image *im, uint32_t module);

#endif
