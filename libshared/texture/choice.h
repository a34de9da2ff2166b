/* Which samples the user wants textured, and what the field says at each. */
#ifndef LITHOPIPE_TEXTURE_CHOICE_H
#define LITHOPIPE_TEXTURE_CHOICE_H

#include "texture/request.h"
#include "texture/samples.h"

/* Set the request and the surface, and leave the rest zero. */
struct choice {
    const struct texture_request *request;
    const struct sliced_surface *surface;
    struct stack_reader *inside;
    struct stack_reader *field;
    double range[2];
};

/* Opens the request's second stacks. Free the choice whatever the result. */
bool choice_open(struct choice *choice, struct error *err);

/*
 * Drops the samples that are not wanted and grades the rest. They are in order of height. The first
 * call settles the field's range.
 */
bool choice_apply(struct choice *choice, struct samples *samples, struct error *err);

void choice_free(struct choice *choice);

#endif
