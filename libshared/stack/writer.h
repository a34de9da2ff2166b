/*
 * Writes a stack page by page, to a file or a pipe.
 *
 * The newest page's directory is held back until the next page links to it, and the last one until
 * the commit. So a stage that dies leaves a stream that promises a page more, and its reader fails.
 */
#ifndef LITHOPIPE_STACK_WRITER_H
#define LITHOPIPE_STACK_WRITER_H

#include "base/reporter.h"
#include "stack/page.h"

/* Where a tool's stack goes, and on whose behalf. */
struct destination {
    const char *path;    /* "-" is standard output */
    const char *command; /* joins the history, unless NULL */
    const struct reporter *reporter;
};

struct stack_writer;

/* Free the writer whatever the result. It reports progress as pages are written. */
bool stack_create(struct stack_writer **writer, const struct destination *destination,
                  const struct stack_header *header, struct error *err);

/*
 * The writer chooses classic TIFF where most_pages like the first are sure to fit in 4 GiB. Call
 * this before the first page if later pages can be larger than it.
 */
void stack_expect_page_size(struct stack_writer *writer, double most_bytes);

bool stack_write(struct stack_writer *writer, struct page *page, struct error *err);

/* For a page that page_pack has prepared, or that stack_read_packed gave. */
bool stack_write_packed(struct stack_writer *writer, const struct page *page, struct error *err);

/* Ends the stack as output_finish does. A commit does that too, if it has not been done. */
bool stack_finish(struct stack_writer *writer, struct error *err);

bool stack_commit(struct stack_writer *writer, struct error *err);

/* NULL-safe. Without a commit, no file appears. */
void stack_writer_free(struct stack_writer *writer);

#endif
