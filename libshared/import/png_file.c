#include <endian.h>
#include <png.h>

#include "base/scratch.h"
#include "codec/pngerror.h"
#include "import/imagefile.h"

struct png_input {
    const struct source *source;
    uint64_t offset;
};

static void give_bytes(png_structp png, png_bytep data, size_t size)
{
    struct png_input *input = png_get_io_ptr(png);
    if (size > input->source->file_size - input->offset
        || !file_read_at(input->source->descriptor, data, size, input->offset))
        png_error(png, "it is cut short");
    input->offset += size;
}

static bool read_header(struct image_file *file, png_structp png, png_infop info, struct error *err)
{
    png_read_info(png, info);
    if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE
        || png_get_valid(png, info, PNG_INFO_tRNS))
        png_set_expand(png);
    if (BYTE_ORDER == LITTLE_ENDIAN)
        png_set_swap(png);
    png_set_interlace_handling(png);
    if (!grid_check_size(png_get_image_width(png, info), png_get_image_height(png, info), err))
        return false;
    png_read_update_info(png, info);
    int colours = png_get_color_type(png, info);
    file->format = (struct image_format){
        .width = (int)png_get_image_width(png, info),
        .height = (int)png_get_image_height(png, info),
        .orientation = 1,
        .bits = png_get_bit_depth(png, info),
        .samples = png_get_channels(png, info),
        .channels = colours & PNG_COLOR_MASK_COLOR ? 3 : 1,
        .is_rgb = colours & PNG_COLOR_MASK_COLOR,
        .has_alpha = colours & PNG_COLOR_MASK_ALPHA,
    };
    const struct resolution resolution = {
        { png_get_x_pixels_per_meter(png, info), png_get_y_pixels_per_meter(png, info) }, 1e6
    };
    return metadata_read(&file->metadata, "", &resolution, file->format.samples, err);
}

static bool read_rows(const struct image_file *file, png_structp png, png_infop info,
                      struct image *image, struct error *err)
{
    image->format = file->format;
    if (!image_allocate(image, err))
        return false;
    int passes =
        png_get_interlace_type(png, info) == PNG_INTERLACE_NONE ? 1 : PNG_INTERLACE_ADAM7_PASSES;
    for (int pass = 0; pass < passes; pass++) {
        for (int y = 0; y < image->format.height; y++)
            png_read_row(png, image->data.data + (size_t)y * image_row_size(&image->format), NULL);
    }
    png_read_end(png, NULL);
    return true;
}

static bool read_guarded(struct image_file *file, png_structp png, png_infop info,
                         struct image *image, struct error *err)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_header(file, png, info, err) && (!image || read_rows(file, png, info, image, err));
}

bool png_file_read(struct image_file *file, struct image *image, struct error *err)
{
    struct png_input input = { &file->source, 0 };
    png_structp png = png_reader_create(err);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool ok = info || FAIL_MEMORY(err);
    if (ok) {
        png_set_read_fn(png, &input, give_bytes);
        ok = read_guarded(file, png, info, image, err);
    }
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}
