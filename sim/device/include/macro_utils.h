/* Quoting, pasting and repeating. */
#ifndef PIM_MACRO_UTILS_H
#define PIM_MACRO_UTILS_H

#include <attributes.h>
#include <dpu_characteristics.h>

#define __STR_AGAIN(words) #words
#define __STR(words) __STR_AGAIN(words)
#define __CONCAT_AGAIN(left, right) left##right

/* each(count - 1) ... each(0) */
#define __REPEAT_0(each)
#define __REPEAT_1(each) each(0) __REPEAT_0(each)
#define __REPEAT_2(each) each(1) __REPEAT_1(each)
#define __REPEAT_3(each) each(2) __REPEAT_2(each)
#define __REPEAT_4(each) each(3) __REPEAT_3(each)
#define __REPEAT_5(each) each(4) __REPEAT_4(each)
#define __REPEAT_6(each) each(5) __REPEAT_5(each)
#define __REPEAT_7(each) each(6) __REPEAT_6(each)
#define __REPEAT_8(each) each(7) __REPEAT_7(each)
#define __REPEAT_9(each) each(8) __REPEAT_8(each)
#define __REPEAT_10(each) each(9) __REPEAT_9(each)
#define __REPEAT_11(each) each(10) __REPEAT_10(each)
#define __REPEAT_12(each) each(11) __REPEAT_11(each)
#define __REPEAT_13(each) each(12) __REPEAT_12(each)
#define __REPEAT_14(each) each(13) __REPEAT_13(each)
#define __REPEAT_15(each) each(14) __REPEAT_14(each)
#define __REPEAT_16(each) each(15) __REPEAT_15(each)
#define __REPEAT_17(each) each(16) __REPEAT_16(each)
#define __REPEAT_18(each) each(17) __REPEAT_17(each)
#define __REPEAT_19(each) each(18) __REPEAT_18(each)
#define __REPEAT_20(each) each(19) __REPEAT_19(each)
#define __REPEAT_21(each) each(20) __REPEAT_20(each)
#define __REPEAT_22(each) each(21) __REPEAT_21(each)
#define __REPEAT_23(each) each(22) __REPEAT_22(each)
#define __REPEAT_24(each) each(23) __REPEAT_23(each)
#define __FOR_EACH_THREAD(each) __CONCAT(__REPEAT_, DPU_NR_THREADS)(each)

#endif
