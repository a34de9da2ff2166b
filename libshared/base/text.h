/* Text as people save it, and text that must stay text in the files that we write. */
#ifndef LITHOPIPE_BASE_TEXT_H
#define LITHOPIPE_BASE_TEXT_H

#include "base/bytes.h"

/*
 * Rewrites a text file in place as NUL-terminated UTF-8 with LF line ends and no byte-order mark.
 * It takes UTF-16 of either order, marked or not, marked UTF-32, CRLF and CR. Bytes of a legacy
 * code page stay as they are. Fails on a NUL before the end, which means binary data.
 */
bool text_normalise(struct bytes *content, struct error *err);

/* Whether the content begins as UTF-16 or UTF-32 text does. */
bool text_is_wide(const uint8_t *data, size_t size);

/* The size in bytes of the well-formed UTF-8 character at text, or 0 if it is not one. */
int text_character_size(const char *text);

/* Appends at most `most` bytes of whole UTF-8 characters, with '?' for anything unprintable. */
void text_append_printable(struct bytes *out, const char *text, size_t most);

/* Appends one word, quoted so that a shell reads it back. The result is a single line. */
void text_append_shell_word(struct bytes *out, const char *word);

/* The number of single-letter edits between two short words, for "did you mean". */
int text_edit_distance(const char *a, const char *b);

/* Whether the path ends in the extension, such as ".goo", in any letter case. */
bool text_has_extension(const char *path, const char *extension);

#endif
