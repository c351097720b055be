/* Pasting and quoting, after expansion. */
#ifndef DPU_MACRO_UTILS_H
#define DPU_MACRO_UTILS_H

#define _XSTR(words) #words
#define _STR(words) _XSTR(words)
#define _CONCAT_X(left, right) left##right
#define _CONCAT(left, right) _CONCAT_X(left, right)

#endif
