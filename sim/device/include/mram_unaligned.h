/* MRAM at any address and of any length, safe against other tasklets that use these functions. */
#ifndef PIM_MRAM_UNALIGNED_H
#define PIM_MRAM_UNALIGNED_H

#include <mram.h>

/* Returns where the data starts in `buffer`, which is aligned and has 16 bytes to spare. */
void *mram_read_unaligned(const __mram_ptr void *from, void *buffer, unsigned bytes);
void mram_write_unaligned(const void *from, __mram_ptr void *to, unsigned bytes);

/* Locks and reads the word that holds `place`, and returns that place in the copy. */
void *__pim_open_word(__mram_ptr void *place, uint64_t *word);
void __pim_close_word(__mram_ptr void *place, const uint64_t *word);

#define __PIM_UPDATE(type, place, update, argument)                                                \
    do {                                                                                           \
        __mram_ptr void *place_ = (place);                                                         \
        uint64_t word_;                                                                            \
        (update)((type *)__pim_open_word(place_, &word_), argument);                               \
        __pim_close_word(place_, &word_);                                                          \
    } while (0)

/* Call update(pointer to the value, argument) while no other tasklet can. */
#define mram_update_int_atomic(place, update, argument) __PIM_UPDATE(int, place, update, argument)
#define mram_update_byte_atomic(place, update, argument)                                           \
    __PIM_UPDATE(uint8_t, place, update, argument)

#define mram_write_int_atomic(place, value) mram_write_unaligned(&(int){value}, place, sizeof(int))
#define mram_write_byte_atomic(place, value) mram_write_unaligned(&(uint8_t){value}, place, 1)

#endif
