/* Writes the stack again, with the planted textures as paths. */
#ifndef LITHOPIPE_TEXTURE_ATTACH_H
#define LITHOPIPE_TEXTURE_ATTACH_H

#include "machine/tool.h"
#include "stack/writer.h"
#include "texture/planter.h"

/* Reads the stack from its start. The caller commits the writer. */
bool attach_textures(struct planter *planter, const struct tool *tool, struct stack_reader *reader,
                     struct stack_writer *writer, struct error *err);

#endif
