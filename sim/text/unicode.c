#include "sim/text/unicode.h"

#include <string.h>

enum {
    RAW_BYTE = 0x110000, /* past Unicode: added to a byte of an unknown code page */
    REPLACEMENT = 0xfffd
};

static bool starts_with(pim_bytes bytes, const char *mark, size_t mark_bytes)
{
    return bytes.count >= mark_bytes && memcmp(bytes.data, mark, mark_bytes) == 0;
}

/* Without a mark, UTF-16 shows as a zero in one half of most units and never in the other. */
static pim_encoding unmarked_encoding(pim_bytes start)
{
    size_t count =
        start.count < PIM_ENCODING_SAMPLE_BYTES ? start.count : PIM_ENCODING_SAMPLE_BYTES;
    size_t units = count / 2, zeros[2] = {0, 0};
    for (size_t i = 0; i < 2 * units; i++)
        zeros[i % 2] += start.data[i] == 0;
    for (size_t high = 0; high < 2; high++)
        if (2 * zeros[high] > units && zeros[1 - high] == 0)
            return (pim_encoding){2, high == 0};
    return (pim_encoding){1, false};
}

pim_encoding pim_encoding_of(pim_bytes start)
{
    if (starts_with(start, "\xff\xfe\0\0", 4))
        return (pim_encoding){4, false};
    if (starts_with(start, "\0\0\xfe\xff", 4))
        return (pim_encoding){4, true};
    if (starts_with(start, "\xff\xfe", 2))
        return (pim_encoding){2, false};
    if (starts_with(start, "\xfe\xff", 2))
        return (pim_encoding){2, true};
    return unmarked_encoding(start);
}

static uint32_t unit_at(pim_encoding encoding, const uint8_t *data)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_bytes; i++)
        unit = unit << 8 | data[encoding.big_endian ? i : encoding.unit_bytes - 1 - i];
    return unit;
}

static pim_character decode_utf8(pim_bytes bytes)
{
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t lead = bytes.data[0];
    if (lead < 0x80)
        return (pim_character){lead, 1};
    pim_character raw = {RAW_BYTE + lead, 1};
    size_t size_bytes = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    if (lead < 0xc2 || lead > 0xf4 || bytes.count < size_bytes)
        return raw;
    uint32_t code = lead & (0x7fu >> size_bytes);
    for (size_t i = 1; i < size_bytes; i++) {
        if ((bytes.data[i] & 0xc0) != 0x80)
            return raw;
        code = code << 6 | (bytes.data[i] & 0x3fu);
    }
    bool valid = code >= least_code[size_bytes] && code < RAW_BYTE;
    return valid ? (pim_character){code, size_bytes} : raw;
}

pim_character pim_decode(pim_encoding encoding, pim_bytes bytes)
{
    if (bytes.count < encoding.unit_bytes)
        return (pim_character){PIM_NO_CHARACTER, bytes.count};
    if (encoding.unit_bytes == 1)
        return decode_utf8(bytes);
    uint32_t code = unit_at(encoding, bytes.data);
    if (encoding.unit_bytes == 2 && code >> 10 == 0xd800 >> 10 && bytes.count >= 4) {
        uint32_t low = unit_at(encoding, bytes.data + 2);
        if (low >> 10 == 0xdc00 >> 10)
            return (pim_character){0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff)), 4};
    }
    bool valid = code < RAW_BYTE && (code < 0xd800 || code > 0xdfff);
    return (pim_character){valid ? code : REPLACEMENT, encoding.unit_bytes};
}

bool pim_could_be_text(pim_bytes start)
{
    pim_encoding encoding = pim_encoding_of(start);
    size_t unit_bytes = encoding.unit_bytes;
    for (size_t at = 0; at + unit_bytes <= start.count && at < PIM_ENCODING_SAMPLE_BYTES;
         at += unit_bytes)
        if (unit_at(encoding, start.data + at) == 0)
            return false;
    return true;
}

bool pim_ends_line(uint32_t code)
{
    return code == '\n' || code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029;
}

/* 0 for a character that is not seen. */
static uint32_t plain_code(uint32_t code, bool between_digits)
{
    switch (code) {
    case 0x1a:   /* DOS's end of file */
    case 0xad:   /* soft hyphen */
    case 0x200b: /* zero-width space */
    case 0x200e: /* direction marks */
    case 0x200f:
    case 0x202a:
    case 0x202c:
    case 0x2060: /* word joiner */
    case 0xfeff: /* byte-order mark */
        return 0;
    case RAW_BYTE + 0xa0:
    case 0xa0:   /* no-break space */
    case 0x2009: /* thin space */
    case 0x202f: /* narrow no-break space */
        return between_digits ? 0xa0 : ' ';
    case '\f':
    case '\v':
    case 0x3000: /* ideographic space */
        return ' ';
    case 0x2018:
    case 0x2019:
        return '\'';
    case 0x201c:
    case 0x201d:
        return '"';
    case 0x2212:
        return '-';
    default:
        return code;
    }
}

size_t pim_encode_plainly(uint32_t code, bool between_digits, char bytes[4])
{
    code = plain_code(code, between_digits);
    if (code < 0x80 || code >= RAW_BYTE) {
        bytes[0] = (char)(code & 0xff);
        return code != 0;
    }
    size_t size_bytes = code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = size_bytes - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)((0xf00u >> size_bytes | code) & 0xff);
    return size_bytes;
}
