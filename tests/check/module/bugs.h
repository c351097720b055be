/* The scenes of bugs.c. Each has its bug if cue.a is 1, and is correct if it is 0. */
#ifndef TESTS_CHECK_MODULE_BUGS_H
#define TESTS_CHECK_MODULE_BUGS_H

/* clang-format off */
#define BUG_SCENES(X) \
    X(count_under_mutex) X(count_under_two_mutexes) X(publish_at_barrier) X(reuse_after_barrier) \
    X(publish_by_semaphore) X(publish_by_handshake) X(publish_by_flag) X(count_roughly) \
    X(store_bytes) X(store_to_mram_word) X(dma_to_shared_buffer) X(dma_to_shared_mram) \
    X(load_past_global) X(store_before_global) X(store_past_local) X(store_past_block) \
    X(store_past_mram_variable) X(dma_past_global) X(dma_past_local) X(dma_past_block) \
    X(dma_past_mram_variable) X(memcpy_past_global) X(use_after_reset) X(branch_on_fresh_mram) \
    X(branch_on_fresh_block) X(branch_on_fresh_local) X(address_from_fresh_mram) \
    X(length_from_fresh_mram) X(branch_on_padding) X(branch_on_copy) X(branch_on_marked) \
    X(unlock_unheld) X(memcpy_outside_wram) X(unlock_anothers) X(lock_in_two_orders)
/* clang-format on */

#define NUMBER_SCENE(name) SCENE_##name,
enum { BUG_SCENES(NUMBER_SCENE) BUG_SCENE_COUNT };

#endif
