/* pim_frame.h: a task buffer on the wire. The host and the module both include this.
 *
 * The MRAM heap starts with two parts of equal size:
 *
 *     tasks     | frame | section | its tasks... | section | its tasks... |
 *     replies   | replies of a section... | of the next... |   from the middle: | streamed words |
 *
 * Each section's tasks and replies are padded to 8 bytes. The reply of a streamed task is its
 * length in words; the words follow each other, each task's padded to an even number. When they
 * overflow their half of the part, the host launches again for the next window of them.
 */
#ifndef PIM_FRAME_H
#define PIM_FRAME_H

#include <stdint.h>

#define TASK_MAX_BYTES 64

typedef struct task_frame {
    uint16_t sections;
    uint16_t part_shift; /* a part has 1 << part_shift bytes */
    uint32_t window;     /* past 0, only streamed sections run */
} task_frame;

typedef struct task_section {
    uint32_t count;
    uint8_t kind;
    uint8_t task_words;
    uint8_t reply_words;
    uint8_t streamed;
} task_section;

#endif
