#include "join/slabs.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"

/* Of the history, which has each word quoted for a shell. */
struct word {
    const char *text;
    int size;
};

struct cursor {
    const char *at;
    int line;
};

static struct word next_word(struct cursor *cursor)
{
    const char **at = &cursor->at;
    *at += strspn(*at, " ");
    const char *start = *at;
    cursor->line += **at == '\n';
    if (**at == '\n')
        return (struct word){ (*at)++, 1 };
    for (bool is_quoted = false; **at && **at != '\n' && (is_quoted || **at != ' '); ++*at)
        is_quoted ^= **at == '\'';
    return (struct word){ start, (int)(*at - start) };
}

static bool starts_with(struct word word, const char *prefix)
{
    return (size_t)word.size >= strlen(prefix) && strncmp(word.text, prefix, strlen(prefix)) == 0;
}

/* Skips the slicer's --slab and --overlap, with their values. */
static struct word next_common_word(struct cursor *at)
{
    struct word word = next_word(at);
    while (at->line == 0 && (starts_with(word, "--slab") || starts_with(word, "--overlap"))) {
        if (!memchr(word.text, '=', (size_t)word.size))
            next_word(at);
        word = next_word(at);
    }
    return word;
}

/* Each slab has files of its own, and each machine may keep them elsewhere. */
static bool names_file(struct word word)
{
    static const char *const extensions[] = { ".tif", ".tiff", ".json", ".png", ".txt", ".csv",
                                              ".stl", ".obj",  ".ply",  ".3mf", ".ini" };
    char ending[8] = "";
    int size = word.size - (word.size > 0 && word.text[word.size - 1] == '\'');
    int kept = MIN(size, (int)sizeof ending - 1);
    memcpy(ending, word.text + size - kept, (size_t)kept);
    bool is_file =
        memchr(word.text, '/', (size_t)word.size) || (word.size == 1 && *word.text == '-');
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        is_file |= text_has_extension(ending, extensions[i]);
    return is_file;
}

static struct word next_telling_word(struct cursor *at)
{
    struct word word = next_common_word(at);
    while (names_file(word))
        word = next_common_word(at);
    return word;
}

static bool check_history(struct join_input *first, struct join_input *input, struct error *err)
{
    struct cursor ours = { bytes_text(&input->header.history), 0 };
    struct cursor theirs = { bytes_text(&first->header.history), 0 };
    while (*ours.at || *theirs.at) {
        struct word a = next_telling_word(&ours);
        struct word b = next_telling_word(&theirs);
        if (a.size != b.size || strncmp(a.text, b.text, (size_t)a.size) != 0)
            return FAIL(err,
                        "it was not made as %s was: its commands have '%.*s' in place of '%.*s'",
                        input_name(first->path), *a.text == '\n' ? 0 : a.size, a.text,
                        *b.text == '\n' ? 0 : b.size, b.text);
    }
    return true;
}

static bool bounds_agree(const struct box *a, const struct box *b, double slack)
{
    for (int axis = 0; axis < 3; axis++) {
        if (fabs(a->low[axis] - b->low[axis]) > slack
            || fabs(a->high[axis] - b->high[axis]) > slack)
            return false;
    }
    return true;
}

static bool check_match(const struct join_plan *plan, struct join_input *input, struct error *err)
{
    struct join_input *first = plan->inputs;
    const struct stack_header *header = &input->header;
    const char *first_name = input_name(first->path);
    double slack = GRID_TOLERANCE * plan->layer.dz;
    if (header->slab_count != first->header.slab_count)
        return FAIL(err, "it is one of %d slabs, and %s is one of %d", header->slab_count,
                    first_name, first->header.slab_count);
    if (!check_history(first, input, err))
        return false;
    if (!grid_equal(&input->grid, &first->grid)
        || !pitches_agree(first->dz, input->dz, header->most_pages)
        || strcmp(header->source, first->header.source) != 0
        || !bounds_agree(&header->bounds, &first->header.bounds, slack))
        return FAIL(err, "it is of another mesh or grid than %s; make the slabs again", first_name);
    if (fabs(input->own_height - (header->own[1] - header->own[0])) > plan->layer.dz / 2)
        return FAIL(err, "its pages do not fill its own range, from z = %.9g to %.9g",
                    header->own[0], header->own[1]);
    return true;
}

static int compare_slabs(const void *left, const void *right)
{
    const struct join_input *a = left;
    const struct join_input *b = right;
    return a->header.slab != b->header.slab ? a->header.slab - b->header.slab
                                            : a->pages_before - b->pages_before;
}

static bool check_sequence(const struct join_plan *plan, struct error *err)
{
    int count = plan->inputs[0].header.slab_count;
    for (int i = 0; i < MAX(plan->input_count, count); i++) {
        if (i == plan->input_count || plan->inputs[i].header.slab > i + 1)
            return FAIL_IN(err, input_name(plan->inputs[MAX(i - 1, 0)].path),
                           "slab %d of %d is missing; make it, and name every slab", i + 1, count);
        const struct join_input *input = &plan->inputs[i];
        const char *name = input_name(input->path);
        if (input->header.slab <= i)
            return FAIL_IN(err, name, "slab %d is repeated: %s is the same one", i,
                           input_name(input[-1].path));
        if (i > 0
            && fabs(input->header.own[0] - input[-1].header.own[1])
                   > GRID_TOLERANCE * plan->layer.dz)
            return FAIL_IN(
                err, name, "its own layers start at z = %.9g, but those of %s end at %.9g",
                input->header.own[0], input_name(input[-1].path), input[-1].header.own[1]);
    }
    return true;
}

/* The commands, once, as they would have made the whole. */
static void tell_history(struct join_input *first, struct bytes *history)
{
    bytes_clear(history);
    for (struct cursor cursor = { bytes_text(&first->header.history), 0 }; *cursor.at;) {
        struct word word = next_common_word(&cursor);
        if (history->size > 0 && history->data[history->size - 1] != '\n' && *word.text != '\n')
            bytes_append_text(history, " ");
        bytes_append(history, word.text, (size_t)word.size);
    }
}

bool slabs_settle(struct join_plan *plan, struct error *err)
{
    for (int i = 0; i < plan->input_count; i++) {
        if (!check_match(plan, &plan->inputs[i], err)) {
            error_name_file(err, input_name(plan->inputs[i].path));
            return false;
        }
    }
    qsort(plan->inputs, (size_t)plan->input_count, sizeof *plan->inputs, compare_slabs);
    if (!check_sequence(plan, err))
        return false;
    plan->header.slab = plan->header.slab_count = 0;
    tell_history(plan->inputs, &plan->header.history);
    return bytes_check(&plan->header.history, err);
}
