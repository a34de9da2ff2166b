/* Which images of a file make the stack, on what grid, and how their values are read. */
#ifndef LITHOPIPE_IMPORT_CHOICE_H
#define LITHOPIPE_IMPORT_CHOICE_H

#include "import/imagefile.h"
#include "import/import.h"

/* The file's images first, first + stride and so on. */
struct slices {
    size_t first;
    size_t stride;
    size_t count;
};

/* A file that stands alone must have all the images that it speaks of. */
bool choose_slices(const struct image_file *file, const struct import_request *request,
                   bool is_alone, struct slices *slices, struct error *err);

bool choose_conversion(const struct image_file *file, const struct import_request *request,
                       struct conversion *conversion, struct error *err);

bool choose_first_layer(const struct image_file *file, const struct import_request *request,
                        struct layer *layer, struct error *err);

/* Refuses a later file that states another spacing, unless the request overrides that. */
bool choice_check_spacing(const struct image_file *file, const struct import_request *request,
                          const struct layer *first, struct error *err);

#endif
