#include "sim/sdk/errors.h"

#include <ctype.h>
#include <string.h>

sdk_failure *sdk_latest_failure(void)
{
    static _Thread_local sdk_failure latest;
    return &latest;
}

dpu_error_t sdk_translate(pim_error error, const pim_message *why, dpu_error_t code)
{
    if (error == PIM_OK)
        return DPU_OK;
    if (error == PIM_ERROR_HOST_MEMORY || error == PIM_ERROR_SYSTEM)
        code = DPU_ERR_SYSTEM;
    return SDK_FAIL(code, "%s", why->text);
}

dpu_error_t sdk_raise(const sdk_failure *failure)
{
    if (failure->code != DPU_OK)
        *sdk_latest_failure() = *failure;
    return failure->code;
}

char *dpu_error_to_string(dpu_error_t error)
{
#define NAME_OF(name) #name,
    static const char *const names[] = {"SUCCESS", PIM_SDK_ERRORS(NAME_OF)};
    unsigned code = (unsigned)error % (1u << DPU_ERROR_ASYNC_JOB_TYPE_SHIFT);
    pim_message text;
    pim_explain(&text, "%s%s", error & DPU_ERR_ASYNC_JOBS ? "ASYNCHRONOUS " : "",
                code < COUNT_OF(names) ? names[code] : "UNKNOWN ERROR");
    for (char *c = text.text; *c; c++)
        *c = (char)(*c == '_' ? ' ' : tolower(*c));
    const sdk_failure *latest = sdk_latest_failure();
    if (error != DPU_OK && error == latest->code)
        pim_explain(&text, "%s: %s", text.text, latest->cause.text);
    return strdup(text.text);
}

bool pim_sdk_complain(dpu_error_t error, const char *file, int line, const char *function)
{
    if (error == DPU_OK)
        return false;
    char *text = dpu_error_to_string(error);
    fprintf(stderr, "%s:%d(%s): DPU Error (%s)\n", file, line, function, text ? text : "");
    free(text);
    return true;
}
