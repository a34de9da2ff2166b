/* Adds micro-textures to a stack, as paths. See texturize(1). */
#ifndef LITHOPIPE_TEXTURE_TEXTURIZE_H
#define LITHOPIPE_TEXTURE_TEXTURIZE_H

#include "stack/writer.h"
#include "texture/cloud.h"
#include "texture/request.h"

bool texturize_stack(const char *path, const struct texture_request *request,
                     const struct destination *destination, struct error *err);

#endif
