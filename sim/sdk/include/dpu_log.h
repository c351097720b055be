/* A DPU's log without the line that dpu_log_read puts before it.
 *
 * UPMEM's library gives an error, and no text, if the program has no printf or its log overflowed.
 * So does this in strict mode; otherwise it warns. */
#ifndef DPU_LOG_H
#define DPU_LOG_H
#pragma GCC system_header

#include "dpu.h"

PIM_SDK_BEGIN

#define DPU_LOG_FORMAT_HEADER "=== DPU#0x%x ===\n"

PIM_SDK_API dpu_error_t dpulog_read_for_dpu(struct dpu_t *dpu, FILE *out);

typedef dpu_error_t (*dpu_log_print_fct_t)(void *context, const char *format, ...);

PIM_SDK_API dpu_error_t dpulog_read_for_dpu_(struct dpu_t *dpu, dpu_log_print_fct_t print,
                                             void *context);

/* The dpu_log_print_fct_t whose context is a FILE. */
PIM_SDK_API dpu_error_t dpulog_c_print_fct(void *out, const char *format, ...);

PIM_SDK_LACKS(dpu_error_t, dpulog_read_and_display_contents_of, "use dpulog_read_for_dpu_")

PIM_SDK_END

#endif
