/* morph's erode, dilate, open and close, from one stack to another. */
#ifndef LITHOPIPE_MORPH_RESHAPE_H
#define LITHOPIPE_MORPH_RESHAPE_H

#include "morph/operation.h"
#include "stack/writer.h"

bool reshape_stack(struct stack_reader *reader, enum operation operation, struct length radius,
                   bool is_ball, const struct destination *destination, struct error *err);

#endif
