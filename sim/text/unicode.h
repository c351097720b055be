/* The encodings that the line reader accepts. */
#ifndef SIM_TEXT_UNICODE_H
#define SIM_TEXT_UNICODE_H

#include "sim/text/file.h"

#define PIM_ENCODING_SAMPLE_BYTES 64
#define PIM_NO_CHARACTER UINT32_MAX

typedef struct pim_encoding {
    size_t unit_bytes; /* 1 (UTF-8 or a legacy code page), 2 or 4 */
    bool big_endian;
} pim_encoding;

typedef struct pim_character {
    uint32_t code;
    size_t size_bytes;
} pim_character;

/* From the byte-order mark at the start of a file, or else from where its zero bytes fall. */
pim_encoding pim_encoding_of(pim_bytes start);

/* The first character of `bytes`, or PIM_NO_CHARACTER if they hold less than one unit. A byte that
 * is not UTF-8 gets a code that pim_encode_plainly turns back into that byte. */
pim_character pim_decode(pim_encoding encoding, pim_bytes bytes);

/* False if the start of a file holds the character zero, as binary files do. */
bool pim_could_be_text(pim_bytes start);

bool pim_ends_line(uint32_t code);

/* Writes the character's plain equivalent in UTF-8, and returns its size: 0 if it is invisible. */
size_t pim_encode_plainly(uint32_t code, bool between_digits, char bytes[4]);

#endif
