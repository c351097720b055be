#include "sim/compiler/response.h"

#include <stdlib.h>

#define SPACES " \t\r\n"

/* Takes the quotes out of the word at `text`, in place. Returns what follows it. */
static char *end_word(char *text)
{
    char *kept = text, quote = '\0';
    for (; *text && (quote || !strchr(SPACES, *text)); text++) {
        if (*text == '\\' && text[1] && quote != '\'')
            *kept++ = *++text;
        else if (*text == quote || (!quote && strchr("\"'", *text)))
            quote = (char)(quote ? '\0' : *text);
        else
            *kept++ = *text;
    }
    text += *text != '\0';
    *kept = '\0';
    return text;
}

pim_error read_response_file(const char *path, word_list *words, pim_message *why)
{
    char *text;
    pim_error error = read_text(path, &text, why);
    for (char *at = text; error == PIM_OK && *(at += strspn(at, SPACES));) {
        const char *word = at;
        at = end_word(at);
        ADD_WORDS(words, word);
    }
    free(text);
    return error;
}
