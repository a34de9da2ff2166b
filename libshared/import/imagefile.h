/* A TIFF from any program, or a PNG. Errors do not name the file. */
#ifndef LITHOPIPE_IMPORT_IMAGEFILE_H
#define LITHOPIPE_IMPORT_IMAGEFILE_H

#include "import/image.h"
#include "import/metadata.h"
#include "stack/source.h"

/* Zero-initialise it, and open its source, which is no pipe. Close it whatever the result. */
struct image_file {
    struct source source;
    struct image_format format; /* of the first image */
    struct metadata metadata;
    size_t image_count;

    TIFF *tiff;            /* NULL for a PNG */
    uint64_t *directories; /* of the images; thumbnails are left out */
    size_t directory_count;
    size_t directory_capacity;
    struct bytes tile;
};

bool image_file_open(struct image_file *file, struct error *err);

/* Images count from 0. */
bool image_file_read(struct image_file *file, size_t index, struct image *image, struct error *err);

void image_file_close(struct image_file *file);

/* For imagefile.c. Without an image, only the file's format and metadata are read. */
bool png_file_read(struct image_file *file, struct image *image, struct error *err);
bool tiff_file_open(struct image_file *file, struct error *err);
bool tiff_file_read(struct image_file *file, size_t index, struct image *image, struct error *err);

#endif
