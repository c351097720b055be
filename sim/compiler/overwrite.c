#include "sim/compiler/overwrite.h"

#include <pim_fail.h>
#include <stdlib.h>
#include <unistd.h>

#include "sim/text/file.h"

static void add_if_there(word_list *paths, const char *path)
{
    if (path && access(path, F_OK) == 0)
        ADD_WORDS(paths, path);
}

static void list_outputs(const pimcc_options *options, word_list *outputs)
{
    bool links = !options->compile_only && !options->preprocess_only && !options->show_size;
    add_if_there(outputs, options->output || !links ? options->output : "a.out");
    add_if_there(outputs, options->dependency_file);
    add_if_there(outputs, options->kept_source);
    for (size_t i = 0; i < options->inputs.count; i++) {
        const char *source = options->inputs.words[i];
        if (!is_source(source))
            continue;
        if (options->compile_only)
            add_if_there(outputs, toolchain_target(options, source).text);
        add_if_there(outputs, toolchain_rule_file(options, source).text);
    }
}

/* A line of preprocessed text such as `# 1 "a \"b\".h"` names a file that was read. */
static void add_marked_file(word_list *inputs, const char *line)
{
    file_path path;
    size_t length = 0;
    const char *at = line + strcspn(line, "\"\n");
    if (*at != '"')
        return;
    for (at++; *at && *at != '"' && length + 1 < sizeof path.text; at++) {
        char c = *at;
        if (c == '\\' && strspn(at + 1, "01234567") >= 3) {
            c = (char)((at[1] - '0') << 6 | (at[2] - '0') << 3 | (at[3] - '0'));
            at += 3;
        } else if (c == '\\' && at[1]) {
            at++;
            c = (char)(*at == 'n' ? '\n' : *at == 't' ? '\t' : *at);
        }
        path.text[length++] = c;
    }
    path.text[length] = '\0';
    ADD_WORDS(inputs, path.text);
}

/* An error is left for the compiler to report. */
static void list_headers(const toolchain *tools, const char *source, word_list *inputs)
{
    file_path expanded = path_join(tools->temporary.text, "headers.i");
    char *text;
    toolchain_try_preprocessing(tools, source, expanded.text);
    if (read_text(expanded.text, &text, NULL) == PIM_OK)
        for (const char *at = text; (at = strstr(at, "\n# 1 \"")); at++)
            add_marked_file(inputs, at + 1);
    free(text);
}

static void list_libraries(const word_list *flags, const char *name, word_list *inputs)
{
    for (size_t i = 0; i < flags->count; i++) {
        if (!starts_with(flags->words[i], "-L"))
            continue;
        if (*name == ':')
            words_format(inputs, "%s/%s", flags->words[i] + 2, name + 1);
        else
            words_format(inputs, "%s/lib%s.a", flags->words[i] + 2, name);
    }
}

static void list_inputs(const toolchain *tools, word_list *inputs)
{
    const pimcc_options *options = tools->options;
    add_if_there(inputs, options->upmem_image);
    add_if_there(inputs, options->machine);
    ADD_LIST(inputs, &options->response_files);
    for (size_t i = 0; i < options->inputs.count; i++) {
        const char *input = options->inputs.words[i];
        add_if_there(inputs, starts_with(input, "-Wl,") ? input + strlen("-Wl,") : input);
        if (starts_with(input, "-l"))
            list_libraries(&options->inputs, input + 2, inputs);
        else if (is_source(input) || (options->preprocess_only && *input != '-'))
            list_headers(tools, input, inputs);
    }
}

pim_error refuse_overwrites(const toolchain *tools, pim_message *why)
{
    word_list outputs = {0}, inputs = {0};
    list_outputs(tools->options, &outputs);
    if (outputs.count > 0)
        list_inputs(tools, &inputs);
    pim_error error = PIM_OK;
    if (outputs.failed || inputs.failed)
        error = FAIL(why, PIM_ERROR_HOST_MEMORY, "no memory for the names of the inputs");
    for (size_t i = 0; i < outputs.count; i++)
        for (size_t j = 0; j < inputs.count; j++)
            if (pim_is_same_file(inputs.words[j], outputs.words[i]))
                error = FAIL(why, PIM_ERROR_ARGUMENT, "%s is an input, and would be overwritten",
                             outputs.words[i]);
    words_free(&outputs);
    words_free(&inputs);
    return error;
}
