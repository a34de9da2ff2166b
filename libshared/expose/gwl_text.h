/* The files of a GWL job: found as Windows finds them, and cut into statements. */
#ifndef LITHOPIPE_EXPOSE_GWL_TEXT_H
#define LITHOPIPE_EXPOSE_GWL_TEXT_H

#include <string.h>
#include <strings.h>
#include <sys/types.h>

#include "base/bytes.h"

struct gwl_file {
    char *path;
    struct bytes text; /* every line ends in a NUL, and its comment has become blanks */
    dev_t device;
    ino_t inode;
};

/* Zero-initialise it. The job itself is the first file. Files do not move once they are loaded. */
struct gwl_files {
    struct gwl_file **items;
    size_t count;
    size_t capacity;
    size_t size; /* of all their text */
};

/* A line of a file. It is past the last one when `text` is NULL. */
struct gwl_line {
    const struct gwl_file *file;
    const char *text;
    long number;
};

/* Takes over the content. */
bool gwl_files_start(struct gwl_files *files, const char *path, struct bytes *content,
                     struct error *err);

/* The file that an include in `parent` names. It is NULL, with no error, if there is none. */
bool gwl_files_include(struct gwl_files *files, const struct gwl_file *parent, const char *name,
                       const struct gwl_file **file, struct error *err);

/* Sets an error that names every missing include of the job, and returns false. */
bool gwl_files_fail_missing(struct gwl_files *files, struct error *err);

void gwl_files_free(struct gwl_files *files);

static inline struct gwl_line gwl_first_line(const struct gwl_file *file)
{
    return (struct gwl_line){ file, file->text.size ? (const char *)file->text.data : NULL, 1 };
}

static inline void gwl_next_line(struct gwl_line *line)
{
    line->text += strlen(line->text) + 1;
    line->number++;
    if (line->text >= (const char *)line->file->text.data + line->file->text.size)
        line->text = NULL;
}

static inline const char *gwl_skip_blanks(const char *text)
{
    while (*text == ' ' || *text == '\t')
        text++;
    return text;
}

static inline bool gwl_is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static inline size_t gwl_word_size(const char *text)
{
    size_t size = 0;
    while (gwl_is_letter(text[size]) || (text[size] >= '0' && text[size] <= '9'))
        size++;
    return size;
}

/* What follows the word and its blanks, if the text starts with it in any letter case, or NULL. */
static inline const char *gwl_after_word(const char *text, const char *word)
{
    text = gwl_skip_blanks(text);
    if ((*text | 0x20) != (*word | 0x20))
        return NULL;
    size_t size = strlen(word);
    if (gwl_word_size(text) != size || strncasecmp(text, word, size) != 0)
        return NULL;
    return gwl_skip_blanks(text + size);
}

#endif
