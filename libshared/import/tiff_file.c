#include <endian.h>
#include <errno.h>
#include <string.h>

#include "base/array.h"
#include "base/scratch.h"
#include "import/imagefile.h"
#include "stack/description.h"

enum {
    MOST_SAMPLES = 256,
    LARGEST_TILE = 1 << 30
};

/* libtiff itself turns the rarer colour spaces into RGBA. */
static bool needs_rgba(TIFF *tiff)
{
    return tiff_short_field(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)
           > PHOTOMETRIC_PALETTE;
}

static bool read_samples(TIFF *tiff, struct image_format *format, struct error *err)
{
    unsigned type = tiff_short_field(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    int bits = format->bits = (int)tiff_short_field(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    format->samples = (int)tiff_short_field(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    format->type = type == SAMPLEFORMAT_IEEEFP ? SAMPLE_FLOAT
                   : type == SAMPLEFORMAT_INT  ? SAMPLE_SIGNED
                                               : SAMPLE_UNSIGNED;
    bool is_whole = bits == 16 || bits == 32 || bits == 64;
    if (type > SAMPLEFORMAT_VOID)
        return FAIL(err, "its values are complex numbers; save their magnitude");
    if (!(is_whole || (format->type != SAMPLE_FLOAT && bits >= 1 && bits < 32)))
        return FAIL(err, "its samples have %d bits, which cannot be read", bits);
    return (format->samples >= 1 && format->samples <= MOST_SAMPLES)
           || FAIL(err, "it has %d samples a pixel, not 1 to %d", format->samples, MOST_SAMPLES);
}

static bool read_colours(const struct image_file *file, struct image_format *format,
                         struct error *err)
{
    TIFF *tiff = file->tiff;
    unsigned photometric = tiff_short_field(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    uint16_t extra_count = 0;
    const uint16_t *extras = NULL;
    TIFFGetField(tiff, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    bool ends_in_alpha =
        extra_count == 1 && extras[0] != EXTRASAMPLE_UNSPECIFIED && format->samples > 1;
    format->channels = format->samples - ends_in_alpha;
    format->has_alpha =
        ends_in_alpha && extras[0] == EXTRASAMPLE_UNASSALPHA && format->type != SAMPLE_SIGNED;
    format->is_planar =
        tiff_short_field(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) == PLANARCONFIG_SEPARATE;
    format->is_rgb = photometric == PHOTOMETRIC_RGB && format->channels == 3;
    format->is_zero_white = photometric == PHOTOMETRIC_MINISWHITE;
    format->has_palette = photometric == PHOTOMETRIC_PALETTE && !file->metadata.shows_by_table;
    return !format->has_palette || (format->bits <= 16 && format->type == SAMPLE_UNSIGNED)
           || FAIL(err, "its palette has no entry for such values");
}

static bool read_format(const struct image_file *file, struct image_format *format,
                        struct error *err)
{
    TIFF *tiff = file->tiff;
    uint32_t size[3] = { 0, 0, 1 };
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &size[0]);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &size[1]);
    TIFFGetField(tiff, TIFFTAG_IMAGEDEPTH, &size[2]);
    if (size[0] == 0 || size[1] == 0)
        return FAIL(err, "it has no pixels");
    if (size[2] > 1)
        return FAIL(err, "it keeps a volume in one image; save it with a page for each slice");
    if (!grid_check_size(size[0], size[1], err))
        return false;
    unsigned codec = tiff_short_field(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    if (!TIFFIsCODECConfigured((uint16_t)codec))
        return FAIL(
            err,
            "libtiff has no decoder for its compression, number %u; save it with Deflate or LZW",
            codec);
    unsigned orientation = tiff_short_field(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    *format = (struct image_format){ .width = (int)size[0],
                                     .height = (int)size[1],
                                     .orientation = (int)CLAMP(orientation, 1, 8) };
    if (!needs_rgba(tiff))
        return read_samples(tiff, format, err) && read_colours(file, format, err);
    format->bits = 8;
    format->samples = 4;
    format->channels = 3;
    format->is_rgb = true;
    return true;
}

static bool read_metadata(struct image_file *file, struct error *err)
{
    TIFF *tiff = file->tiff;
    const char *description = "";
    float pixels[2] = { 0 };
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &pixels[0]);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &pixels[1]);
    unsigned unit = tiff_short_field(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    const struct resolution resolution = { { pixels[0], pixels[1] },
                                           unit == RESUNIT_INCH         ? 25400
                                           : unit == RESUNIT_CENTIMETER ? 1e4
                                                                        : 0 };
    if (description_is_ours(description))
        return FAIL(err, "is a stack already; import the other files first, and then join them");
    int samples = (int)tiff_short_field(tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
    return metadata_read(&file->metadata, description, &resolution, MAX(samples, 1), err);
}

static bool check(const struct image_file *file, bool libtiff_ok, struct error *err)
{
    return tiff_client_check(&file->source.client, libtiff_ok, err);
}

static bool list_directories(struct image_file *file, struct error *err)
{
    for (int count = 0;; count++) {
        uint32_t kind = 0;
        TIFFGetField(file->tiff, TIFFTAG_SUBFILETYPE, &kind);
        if (count == STACK_MOST_PAGES)
            return FAIL(err, "it has over %d pages", STACK_MOST_PAGES);
        if (!ARRAY_RESERVE(file->directories, file->directory_capacity, file->directory_count + 1))
            return FAIL_MEMORY(err);
        if (!(kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)))
            file->directories[file->directory_count++] = TIFFCurrentDirOffset(file->tiff);
        if (TIFFLastDirectory(file->tiff))
            return file->directory_count > 0 || FAIL(err, "it has only thumbnails");
        if (!check(file, TIFFReadDirectory(file->tiff), err))
            return false;
    }
}

static bool go_to(struct image_file *file, size_t index, struct error *err)
{
    return check(file, TIFFSetSubDirectory(file->tiff, file->directories[index]), err);
}

bool tiff_file_open(struct image_file *file, struct error *err)
{
    if (!source_open_tiff(&file->source, &file->tiff, err) || !read_metadata(file, err)
        || !list_directories(file, err) || !go_to(file, 0, err)
        || !read_format(file, &file->format, err))
        return false;
    file->image_count = file->directory_count;

    /* ImageJ writes one directory for a file of over 4 GiB, and the images back to back. */
    double declared = file->metadata.image_count;
    double size = (double)image_row_size(&file->format) * file->format.height;
    bool is_raw =
        tiff_short_field(file->tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE) == COMPRESSION_NONE
        && !TIFFIsTiled(file->tiff) && !file->format.is_planar && !needs_rgba(file->tiff);
    if (file->directory_count == 1 && declared > 1 && is_raw
        && (double)TIFFGetStrileOffset(file->tiff, 0) + declared * size
               <= (double)file->source.file_size)
        file->image_count = (size_t)declared;
    return true;
}

static bool read_palette(TIFF *tiff, struct image *image, struct error *err)
{
    const uint16_t *colours[3] = { NULL };
    if (!TIFFGetField(tiff, TIFFTAG_COLORMAP, &colours[0], &colours[1], &colours[2]))
        return FAIL(err, "its palette is missing");
    size_t count = (size_t)1 << image->format.bits;

    /* Some programs store colours of 8 bits where 16 are due. */
    int shift = 0;
    for (size_t i = 0; i < count; i++)
        shift = (colours[0][i] | colours[1][i] | colours[2][i]) > UINT8_MAX ? 8 : shift;
    uint8_t *palette = bytes_reserve(&image->palette, count);
    for (size_t i = 0; palette && i < count; i++)
        palette[i] = image_brightness(colours[0][i] >> shift, colours[1][i] >> shift,
                                      colours[2][i] >> shift);
    return palette || FAIL_MEMORY(err);
}

static bool read_strips(struct image_file *file, struct image *image, struct error *err)
{
    const struct image_format *format = &image->format;
    uint32_t rows_per_strip = UINT32_MAX;
    TIFFGetField(file->tiff, TIFFTAG_ROWSPERSTRIP, &rows_per_strip);
    int most_rows = (int)CLAMP(rows_per_strip, 1, (uint32_t)format->height);
    uint8_t *out = image->data.data;
    for (int plane = 0; plane < (format->is_planar ? format->samples : 1); plane++) {
        for (int y = 0; y < format->height; y += most_rows) {
            tmsize_t size =
                (tmsize_t)(image_row_size(format) * (size_t)MIN(most_rows, format->height - y));
            uint32_t strip = TIFFComputeStrip(file->tiff, (uint32_t)y, (uint16_t)plane);
            if (!check(file, TIFFReadEncodedStrip(file->tiff, strip, out, size) == size, err))
                return false;
            out += size;
        }
    }
    return true;
}

static bool read_tiles(struct image_file *file, struct image *image, struct error *err)
{
    const struct image_format *format = &image->format;
    uint32_t width = 0;
    uint32_t height = 0;
    TIFFGetField(file->tiff, TIFFTAG_TILEWIDTH, &width);
    TIFFGetField(file->tiff, TIFFTAG_TILELENGTH, &height);
    tmsize_t size = TIFFTileSize(file->tiff);
    size_t tile_row = (size_t)TIFFTileRowSize(file->tiff);
    size_t row_size = image_row_size(format);
    if (size <= 0 || size > LARGEST_TILE || width % 8 != 0 || (size_t)size != tile_row * height)
        return FAIL(err, "its tiles of %u x %u pixels are not valid", width, height);
    uint8_t *tile = bytes_reserve(&file->tile, (size_t)size);
    if (!tile)
        return FAIL_MEMORY(err);
    for (int plane = 0; plane < (format->is_planar ? format->samples : 1); plane++) {
        uint8_t *out = image->data.data + (size_t)plane * row_size * (size_t)format->height;
        for (uint32_t top = 0; top < (uint32_t)format->height; top += height) {
            for (size_t left = 0; left < row_size; left += tile_row) {
                uint32_t x = (uint32_t)(left / tile_row) * width;
                if (!check(file, TIFFReadTile(file->tiff, tile, x, top, 0, (uint16_t)plane) == size,
                           err))
                    return false;
                for (uint32_t y = 0; y < MIN(height, (uint32_t)format->height - top); y++)
                    memcpy(out + (top + y) * row_size + left, tile + y * tile_row,
                           MIN(tile_row, row_size - left));
            }
        }
    }
    return true;
}

/* Asked for its own orientation, libtiff leaves the rows as they are. */
static bool read_rgba(struct image_file *file, struct image *image, struct error *err)
{
    const struct image_format *format = &image->format;
    uint32_t *pixels = (void *)image->data.data;
    bool ok =
        TIFFReadRGBAImageOriented(file->tiff, (uint32_t)format->width, (uint32_t)format->height,
                                  pixels, format->orientation, true);
    if (BYTE_ORDER != LITTLE_ENDIAN)
        TIFFSwabArrayOfLong(pixels, (tmsize_t)format->width * format->height);
    return check(file, ok, err);
}

static bool read_raw(struct image_file *file, size_t index, struct image *image, struct error *err)
{
    size_t size = image_row_size(&image->format) * (size_t)image->format.height;
    size_t sample = (size_t)image->format.bits / 8;
    if (!file_read_at(file->source.descriptor, image->data.data, size,
                      TIFFGetStrileOffset(file->tiff, 0) + index * size))
        return FAIL(err, "%s", strerror(errno));
    for (size_t at = 0; TIFFIsByteSwapped(file->tiff) && image->format.bits % 8 == 0 && at < size;
         at += sample) {
        for (uint8_t *low = image->data.data + at, *high = low + sample - 1; low < high;
             low++, high--) {
            uint8_t kept = *low;
            *low = *high;
            *high = kept;
        }
    }
    return true;
}

bool tiff_file_read(struct image_file *file, size_t index, struct image *image, struct error *err)
{
    bool is_raw = file->image_count > file->directory_count;
    if ((!is_raw && !go_to(file, index, err)) || !read_format(file, &image->format, err)
        || !image_allocate(image, err)
        || (image->format.has_palette && !read_palette(file->tiff, image, err)))
        return false;
    if (is_raw)
        return read_raw(file, index, image, err);
    return (needs_rgba(file->tiff)    ? read_rgba
            : TIFFIsTiled(file->tiff) ? read_tiles
                                      : read_strips)(file, image, err);
}
