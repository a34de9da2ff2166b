/* PNG images by libpng, and a folder of them as a job. */
#include <dirent.h>
#include <errno.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/input.h"
#include "codec/pngerror.h"
#include "expose/frames.h"
#include "expose/quickpng.h"

#define LARGEST_FILE ((size_t)1 << 31)

struct png_input {
    const uint8_t *at;
    size_t left;
};

static void give_bytes(png_structp png, png_bytep data, size_t size)
{
    struct png_input *input = png_get_io_ptr(png);
    if (size > input->left)
        png_error(png, "it is cut short");
    memcpy(data, input->at, size);
    input->at += size;
    input->left -= size;
}

static bool read_rows(const struct frames *frames, png_structp png, png_infop info, uint8_t *pixels,
                      struct runs *image, struct error *err)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_read_info(png, info);
    if (!frames_check_size(frames, png_get_image_width(png, info), png_get_image_height(png, info),
                           err))
        return false;
    if (png_get_color_type(png, info) != PNG_COLOR_TYPE_GRAY || png_get_bit_depth(png, info) != 8
        || png_get_interlace_type(png, info) != PNG_INTERLACE_NONE)
        return FAIL(err, "the PNG must be 8-bit grey and not interlaced");
    while (image->rows_done < image->height) {
        png_read_row(png, pixels, NULL);
        if (!runs_add_pixels(image, pixels))
            return FAIL_MEMORY(err);
    }
    png_read_end(png, NULL);
    return true;
}

bool frames_decode_png(const struct frames *frames, const struct bytes *coded, struct runs *image,
                       struct error *err)
{
    if (quickpng_decode(coded, image))
        return true;
    struct png_input input = { coded->data, coded->size };
    png_structp png = png_reader_create(err);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    uint8_t *pixels = malloc(image->width);
    bool ok = (info && pixels) || FAIL_MEMORY(err);
    if (ok) {
        png_set_read_fn(png, &input, give_bytes);
        ok = read_rows(frames, png, info, pixels, image, err);
    }
    png_destroy_read_struct(&png, &info, NULL);
    free(pixels);
    return ok;
}

static bool fetch_file(struct frames *frames, int index, struct bytes *coded, struct error *err)
{
    struct bytes path = { 0 };
    bytes_printf(&path, "%s/%0*d.png", frames->name, frames->name_digits, index);
    bool ok =
        bytes_check(&path, err) && input_read_all(bytes_text(&path), LARGEST_FILE, coded, err);
    bytes_free(&path);
    return ok;
}

static bool count_images(struct frames *frames, double *count, struct error *err)
{
    DIR *listing = opendir(frames->name);
    if (!listing)
        return FAIL(err, "%s", strerror(errno));
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        size_t digits = strspn(entry->d_name, "0123456789");
        if (digits == 0 || strcmp(entry->d_name + digits, ".png") != 0)
            continue;
        (*count)++;
        frames->name_digits = MAX(frames->name_digits, (int)digits);
    }
    closedir(listing);
    return true;
}

static bool check_process(const struct frames *frames, struct bytes *text, struct error *err)
{
    struct setting process[] = { { .key = "process" }, { 0 } };
    if (!settings_read(text, process, err))
        return false;
    bool is_axial = strcmp(process->value, "axial") == 0;
    if (is_axial == (frames->machine->process == PROCESS_AXIAL))
        return true;
    return FAIL(err, "%s, but %s is %s",
                is_axial ? "is a job for an axial printer" : "its job.ini lacks process = axial",
                frames->machine->profile.name,
                is_axial ? "not such a printer" : "an axial printer");
}

bool frames_open_images(struct frames *frames, struct setting *settings, struct error *err)
{
    struct bytes ini_path = { 0 };
    struct bytes text = { 0 };
    double count = 0;
    bytes_printf(&ini_path, "%s/job.ini", frames->name);
    bool ok = bytes_check(&ini_path, err) && count_images(frames, &count, err)
              && (access(bytes_text(&ini_path), F_OK) == 0
                  || FAIL(err, "is a folder with no job.ini, so not a job that emit-mask wrote"))
              && input_read_all(bytes_text(&ini_path), LARGEST_FILE, &text, err)
              && check_process(frames, &text, err) && settings_read(&text, settings, err);
    bytes_free(&ini_path);
    bytes_free(&text);
    if (!ok)
        return false;
    if (setting_number(settings) != count)
        return FAIL(err, "it has %.10g images, but job.ini says %s = %s", count, settings->key,
                    settings->value);
    frames->count = (int)count;
    frames->fetch = fetch_file;
    frames->decode = frames_decode_png;
    return true;
}

bool frames_open_folder(struct frames *frames, struct error *err)
{
    enum {
        LAYERS,
        LAYER,
        COLUMN_PITCH,
        ROW_PITCH
    };
    struct setting settings[] = { { .key = "layers" },
                                  { .key = "layer" },
                                  { .key = "column_pitch" },
                                  { .key = "row_pitch" },
                                  { 0 } };
    if (!frames_open_images(frames, settings, err))
        return false;
    for (int side = 0; side < 2; side++) {
        const struct setting *pitch = &settings[side == 0 ? COLUMN_PITCH : ROW_PITCH];
        frames_compare(frames, pitch->key, setting_number(pitch),
                       panel_pitch(&frames->machine->mask.panel, frames_axis(frames, side)));
    }
    double layer = setting_number(&settings[LAYER]);
    return frames_set_layers(frames, frames->count, layer, layer, err);
}
