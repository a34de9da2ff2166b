#include "timing/recipe.h"

#include <string.h>

#include "base/array.h"
#include "base/number.h"

/* A word of the history, without its quotes and cut to fit. */
struct word {
    char text[64];
};

/* Words end at a blank or, to part an option from its value, at an equals sign. */
static struct word take_word(const char **text, const char *end)
{
    struct word word = { "" };
    size_t size = 0;
    bool is_quoted = false;
    for (; *text < end; (*text)++) {
        char letter = **text;
        if (!is_quoted && (letter == ' ' || letter == '=')) {
            (*text)++;
            break;
        }
        if (letter == '\'')
            is_quoted = !is_quoted;
        else if (size + 1 < sizeof word.text)
            word.text[size++] = letter;
    }
    return word;
}

static void apply_option(struct hatch_request *recipe, const char *option, const char *value)
{
    struct length length;
    double number;
    if (length_parse(value, &length) && length.value > 0) {
        if (strcmp(option, "--spacing") == 0)
            recipe->spacing = length;
        if (strcmp(option, "--tolerance") == 0)
            recipe->tolerance = length;
    }
    if (number_parse(value, &number)) {
        if (strcmp(option, "--overlap") == 0)
            recipe->overlap = CLAMP(number, 0, HATCH_MOST_OVERLAP);
        if (strcmp(option, "--contours") == 0)
            recipe->contours = (int)CLAMP(number, 0, HATCH_MOST_CONTOURS);
        if (strcmp(option, "--angle") == 0)
            recipe->angle = fmod(number, 360);
        if (strcmp(option, "--turn") == 0)
            recipe->turn = fmod(number, 360);
    }
    for (int i = 0; strcmp(option, "--fill") == 0 && fill_pattern_names[i]; i++) {
        if (strcmp(value, fill_pattern_names[i]) == 0)
            recipe->fill = i;
    }
}

struct hatch_request recipe_recall(const struct stack_header *header)
{
    struct hatch_request recipe = hatch_defaults();
    const char *history = (const char *)header->history.data;
    for (size_t at = 0; at < header->history.size;) {
        const char *text = history + at;
        const char *end = memchr(text, '\n', header->history.size - at);
        end = end ? end : history + header->history.size;
        at = (size_t)(end - history) + 1;
        struct word word = take_word(&text, end);
        if (strcmp(word.text, "hatch") != 0)
            continue;
        recipe = hatch_defaults();
        while (text < end) {
            struct word next = take_word(&text, end);
            apply_option(&recipe, word.text, next.text);
            word = next;
        }
    }
    return recipe;
}
