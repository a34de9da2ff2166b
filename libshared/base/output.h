/* Files that appear whole or not at all. The path "-" is standard output. */
#ifndef LITHOPIPE_BASE_OUTPUT_H
#define LITHOPIPE_BASE_OUTPUT_H

#include <stddef.h>
#include <stdint.h>

#include "base/bytes.h"

enum output_mode {
    OUTPUT_STREAM, /* binary; a pipe gets the bytes as they come */
    OUTPUT_WHOLE,  /* binary; even a pipe gets nothing before the commit, so it can be patched */
    OUTPUT_TEXT    /* as a stream, but a terminal may have it */
};

struct output;

/* What to call the output in a message. All errors here name it. */
const char *output_name(const char *path);

/* Whether the path is the input's file, however they are spelled. The input may be NULL. */
bool output_would_replace(const char *path, const char *input);

bool output_open(struct output **output, const char *path, enum output_mode mode,
                 struct error *err);
bool output_write(struct output *output, const void *data, size_t size, struct error *err);

/* Writes a buffer, failing if memory ran out while it was filled. */
bool output_write_bytes(struct output *output, const struct bytes *bytes, struct error *err);

/* Hands what is buffered to the reader of a pipe. */
bool output_flush(struct output *output, struct error *err);

/*
 * Writes the last buffer and flushes. A tool with several outputs finishes the lesser ones, commits
 * the main one, and then commits those, so that a full disk leaves all the old files.
 */
bool output_finish(struct output *output, const struct bytes *bytes, struct error *err);

/* Overwrites bytes that were written before. Only for OUTPUT_WHOLE. */
bool output_patch(struct output *output, uint64_t offset, const struct bytes *bytes,
                  struct error *err);

/* How many bytes were written so far. */
uint64_t output_size(const struct output *output);

/* Gives the file its name, in place of any old one. */
bool output_commit(struct output *output, struct error *err);

/* NULL-safe. Without a commit, nothing of the new file stays. */
void output_free(struct output *output);

/* Open, write and commit in one. */
bool output_save(const char *path, enum output_mode mode, const struct bytes *bytes,
                 struct error *err);

/* The same for a text and its picture: both or neither. Without a path there is no picture. */
bool output_save_with_picture(const char *path, const struct bytes *text, const char *picture_path,
                              const struct bytes *picture, struct error *err);

#endif
