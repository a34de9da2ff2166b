/* A folder of numbered PNGs, with the settings in job.ini beside them. */
#ifndef LITHOPIPE_MASK_PNGS_H
#define LITHOPIPE_MASK_PNGS_H

#include "base/folder.h"

/* Whether the path is a folder, or ends in a slash. */
bool pngs_is_folder(const char *path);

/* Free the folder whatever the result. */
bool pngs_open(struct folder **folder, const char *path, struct error *err);

/* Names have as many digits as `most_images` needs, so that they sort. */
bool pngs_add(struct folder *folder, int index, int most_images, const struct bytes *png,
              struct error *err);

bool pngs_commit(struct folder *folder, const struct bytes *settings, struct error *err);

#endif
