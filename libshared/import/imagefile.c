#include "import/imagefile.h"

#include <stdlib.h>

bool image_file_open(struct image_file *file, struct error *err)
{
    file->image_count = 1;
    return file->source.is_png ? png_file_read(file, NULL, err) : tiff_file_open(file, err);
}

bool image_file_read(struct image_file *file, size_t index, struct image *image, struct error *err)
{
    return file->source.is_png ? png_file_read(file, image, err)
                               : tiff_file_read(file, index, image, err);
}

void image_file_close(struct image_file *file)
{
    if (file->tiff)
        TIFFCleanup(file->tiff);
    source_close(&file->source);
    free(file->directories);
    bytes_free(&file->tile);
    *file = (struct image_file){ .source.descriptor = -1 };
}
