/* Reads a stack page by page, from a file or a pipe. Errors name the input. */
#ifndef LITHOPIPE_STACK_READER_H
#define LITHOPIPE_STACK_READER_H

#include "stack/page.h"

struct source;
struct stack_reader;

/* The path "-" is standard input. Free the reader whatever the result. */
bool stack_open(struct stack_reader **reader, const char *path, struct error *err);

/*
 * After stack_open has failed: the input, if it is a PNG or another program's TIFF, or else NULL.
 * The caller may take it over, and leave its descriptor -1.
 */
struct source *stack_foreign_source(struct stack_reader *reader);

/* What to call the input in a message. */
const char *stack_name(const struct stack_reader *reader);

/* It always has bounds and a page limit: where the stack lacks them, stack_open scans for them. */
const struct stack_header *stack_header(const struct stack_reader *reader);

/* All pages have its kind and unit, and unless they are carved, its grid. */
const struct layer *stack_first_layer(const struct stack_reader *reader);
bool stack_is_carved(const struct stack_reader *reader);
bool stack_is_hybrid(const struct stack_reader *reader);

/* On any page so far that was not skipped. */
bool stack_has_read_textures(const struct stack_reader *reader);

/* The first page with only its layer and keys. */
const struct page *stack_first_keys(const struct stack_reader *reader);

/* Reads the next page, or sets *is_end. A stack that is cut anywhere fails instead of ending. */
bool stack_read(struct stack_reader *reader, struct page *page, bool *is_end, struct error *err);

/* The same, leaving page_unpack to the caller, who can do that on any thread or not at all. */
bool stack_read_packed(struct stack_reader *reader, struct page *page, bool *is_end,
                       struct error *err);

/* The same with only the layer and keys. */
bool stack_skip(struct stack_reader *reader, struct page *page, bool *is_end, struct error *err);

/* Call this before the first read to allow stack_rewind. A pipe goes into a scratch file. */
bool stack_allow_rewind(struct stack_reader *reader, struct error *err);
bool stack_rewind(struct stack_reader *reader, struct error *err);

/* NULL-safe. */
void stack_reader_free(struct stack_reader *reader);

#endif
