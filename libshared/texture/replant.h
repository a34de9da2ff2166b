/* Plants the textures of a saved cloud. */
#ifndef LITHOPIPE_TEXTURE_REPLANT_H
#define LITHOPIPE_TEXTURE_REPLANT_H

#include "base/reporter.h"
#include "texture/planter.h"

/* Reads the request's file. Textures that are not on the surface fail it, unless they are skipped.
 */
bool replant_textures(struct planter *planter, const struct reporter *reporter, struct error *err);

#endif
