/* MRAM at any address and of any length, safe against other tasklets that use these functions. */
#ifndef PIM_MRAM_UNALIGNED_H
#define PIM_MRAM_UNALIGNED_H

#include <mram.h>
#include <vmutex.h>

/* Returns where the data starts in `buffer`, which is aligned and has 16 bytes to spare. */
void *mram_read_unaligned(const __mram_ptr void *from, void *buffer, unsigned bytes);

/* The two addresses must be equal modulo 8. */
void mram_write_unaligned(const void *from, __mram_ptr void *to, unsigned bytes);

/* Locks and reads the word that holds `place`, and returns that place in the copy. */
void *__pim_open_word(__mram_ptr void *place, uint64_t *word);
void __pim_close_word(__mram_ptr void *place, const uint64_t *word);

#define __PIM_UPDATE(type, place, call, argument)                                                  \
    do {                                                                                           \
        __mram_ptr void *place_ = (__mram_ptr void *)(place);                                      \
        uint64_t word_;                                                                            \
        call((type *)__pim_open_word(place_, &word_), argument);                                   \
        __pim_close_word(place_, &word_);                                                          \
    } while (0)

/* Call update(pointer to the value, argument) while no other tasklet can. */
#define mram_update_int_atomic(place, update, argument) __PIM_UPDATE(int, place, (update), argument)
#define mram_update_byte_atomic(place, update, argument)                                           \
    __PIM_UPDATE(uint8_t, place, (update), argument)

#define __PIM_ASSIGN(pointer, value) (*(pointer) = (value))
#define mram_write_int_atomic(place, value) __PIM_UPDATE(int, place, __PIM_ASSIGN, value)
#define mram_write_byte_atomic(place, value) __PIM_UPDATE(uint8_t, place, __PIM_ASSIGN, value)

#endif
