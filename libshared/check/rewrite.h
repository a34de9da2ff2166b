/* The stacks that a check writes. The caller commits them. */
#ifndef LITHOPIPE_CHECK_REWRITE_H
#define LITHOPIPE_CHECK_REWRITE_H

#include "check/mend.h"

/* A mask of all the findings. */
bool write_marks(struct survey *survey, struct stack_writer *writer, struct error *err);

/* The input again, mended. The reader must allow rewinding. */
bool write_mended(const struct mended *mended, struct stack_reader *reader,
                  struct stack_writer *writer, struct error *err);

#endif
