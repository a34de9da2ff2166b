/* Opening and reading what the user names. The path "-" is standard input. */
#ifndef LITHOPIPE_BASE_INPUT_H
#define LITHOPIPE_BASE_INPUT_H

#include "base/bytes.h"

/* What to call the input in a message. */
const char *input_name(const char *path);

bool input_is_folder(const char *path);

/* Gives a descriptor for the caller to close. Refuses a folder or a terminal. */
bool input_open(const char *path, int *descriptor, struct error *err);

/* One read of up to `most` more bytes onto content. *count is 0 at the end of the input. */
bool input_read_some(int descriptor, size_t most, struct bytes *content, size_t *count,
                     struct error *err);

/* The whole input, with a NUL after it. Refuses more than `limit` bytes. Errors name the file. */
bool input_read_all(const char *path, size_t limit, struct bytes *content, struct error *err);

#endif
