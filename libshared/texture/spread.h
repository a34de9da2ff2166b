/* Plants textures evenly over the chosen surface. */
#ifndef LITHOPIPE_TEXTURE_SPREAD_H
#define LITHOPIPE_TEXTURE_SPREAD_H

#include "texture/choice.h"
#include "texture/planter.h"

/* Errors that are the part's name no file. */
bool spread_textures(struct planter *planter, struct choice *choice, struct error *err);

#endif
