/* What ImageJ, OME and tifffile say of a file's images: how far apart they are, and in what order.
 */
#ifndef LITHOPIPE_IMPORT_METADATA_H
#define LITHOPIPE_IMPORT_METADATA_H

#include "base/error.h"

enum image_axis {
    AXIS_CHANNEL,
    AXIS_SLICE,
    AXIS_FRAME,
    IMAGE_AXES
};

struct metadata {
    double spacing[3]; /* in microns; 0 where the file does not say */
    bool is_in_microns;
    double placeholder_dpi; /* a resolution that was passed over, or 0 */

    /* ImageJ's and OME's values are the measurement, and their colours only a way to show it. */
    bool shows_by_table;

    double image_count; /* 0 if the file does not say, and then the next two are not set */
    double counts[IMAGE_AXES];
    double strides[IMAGE_AXES];
    bool is_shuffled; /* the pages are listed one by one, and do not follow the strides */
};

/* A file's own resolution tags. */
struct resolution {
    double pixels[2]; /* in a unit; 0 for none */
    double microns;   /* in that unit; 0 for none */
};

/* `samples` is that of each pixel. The description may be empty. */
bool metadata_read(struct metadata *metadata, const char *description,
                   const struct resolution *resolution, int samples, struct error *err);

#endif
