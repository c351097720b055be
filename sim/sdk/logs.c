/* What a DPU printed. */
#include <stdarg.h>

#include "sim/sdk/include/dpu_log.h"
#include "sim/sdk/queue.h"

static dpu_error_t check_log(const sdk_allocation *a, pim_log_state state)
{
    if (state == PIM_LOG_ABSENT)
        return sdk_lapse(a, SDK_FAIL(DPU_ERR_LOG_CONTEXT_MISSING,
                                     "the host reads the log of a program that has no printf"));
    if (state == PIM_LOG_OVERFLOWED)
        return sdk_lapse(a, SDK_FAIL(DPU_ERR_LOG_BUFFER_TOO_SMALL,
                                     "a log has overflowed: STDOUT_BUFFER_INIT makes it larger"));
    return DPU_OK;
}

static dpu_error_t copy_log(const sdk_piece *piece, void *context)
{
    char **text = context;
    sdk_allocation *a = piece->allocation;
    if (!dpu_get_program(piece->set.dpu))
        return SDK_FAIL(DPU_ERR_LOG_CONTEXT_MISSING, "no program is loaded");
    pthread_mutex_lock(&a->simulator_lock);
    pim_log_state state = pim_simulator_log_state(a->simulator, piece->span.first);
    *text = strdup(pim_simulator_log(a->simulator, piece->span.first));
    pthread_mutex_unlock(&a->simulator_lock);
    return *text ? check_log(a, state) : SDK_FAIL(DPU_ERR_SYSTEM, "out of host memory for a log");
}

dpu_error_t dpulog_read_for_dpu_(struct dpu_t *dpu, dpu_log_print_fct_t print, void *context)
{
    char *text = NULL;
    sdk_order order = {.work = copy_log, .context = &text, .ignores_failure = true};
    dpu_error_t error = sdk_submit(dpu_set_from_dpu(dpu), order);
    if (error == DPU_OK)
        error = print(context, "%s", text);
    free(text);
    return error;
}

dpu_error_t dpulog_c_print_fct(void *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): a false alarm of clang-tidy 14 */
    int written = vfprintf(out, format, arguments);
    va_end(arguments);
    return written >= 0 ? DPU_OK : SDK_FAIL(DPU_ERR_SYSTEM, "cannot write the log");
}

dpu_error_t dpulog_read_for_dpu(struct dpu_t *dpu, FILE *out)
{
    return dpulog_read_for_dpu_(dpu, dpulog_c_print_fct, out);
}

dpu_error_t dpu_log_read(struct dpu_set_t dpu, FILE *out)
{
    if (!dpu_from_set(dpu))
        return SDK_FAIL(DPU_ERR_INVALID_DPU_SET, "dpu_log_read takes one DPU: use DPU_FOREACH");
    SDK_TRY(dpulog_c_print_fct(out, DPU_LOG_FORMAT_HEADER, dpu_get_id(dpu.dpu)));
    return dpulog_read_for_dpu(dpu.dpu, out);
}
