/* Elegoo's .goo, version 3.0. Numbers are big-endian, in mm, s and mm/min. */
#include <endian.h>
#include <math.h>
#include <string.h>

#include "base/output.h"
#include "base/text.h"
#include "base/version.h"
#include "codec/goorle.h"
#include "mask/format.h"

enum {
    HEADER_SIZE = 195477
};

static const uint8_t magic[] = { 0x07, 0, 0, 0, 'D', 'L', 'P', 0 };

struct goo {
    struct output *output;
};

static void put_integer(struct bytes *out, double value, int size)
{
    bytes_append_big_endian(out, (uint64_t)llround(value), size);
}

static void put_float(struct bytes *out, double value)
{
    float single = (float)value;
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    bytes_append_big_endian(out, bits, 4);
}

static void put_text(struct bytes *out, const char *text, size_t size)
{
    size_t end = out->size + size;
    text_append_printable(out, text, size - 1);
    bytes_append_zeros(out, end - out->size);
}

static void put_waits(struct bytes *out, const struct mask_printer *printer)
{
    put_float(out, printer->wait_before_lift);
    put_float(out, printer->wait_after_lift);
    put_float(out, printer->wait_after_retract);
}

static void put_move(struct bytes *out, double distance, double speed)
{
    put_float(out, distance);
    put_float(out, speed);
}

/* The header holds totals, so it is written last, over this blank. */
static bool start(void *state, const struct print *print, const char *path, struct error *err)
{
    (void)print;
    struct goo *goo = state;
    struct bytes blank = { 0 };
    bytes_append_zeros(&blank, HEADER_SIZE);
    bool ok = output_open(&goo->output, path, OUTPUT_WHOLE, err)
              && output_write_bytes(goo->output, &blank, err);
    bytes_free(&blank);
    return ok;
}

static void encode(const void *state, const struct print *print, int layer,
                   const struct runs *image, struct bytes *out)
{
    (void)state;
    const struct mask_printer *printer = &print->machine->mask;
    struct layer_recipe recipe = print_recipe(print, layer);
    put_integer(out, 0, 2); /* no pause */
    put_float(out, printer->panel.max_z);
    put_float(out, (layer + 1) * print->layer_height);
    put_float(out, recipe.exposure);
    put_float(out, 0); /* light-off time: the waits are used instead */
    put_waits(out, printer);
    put_move(out, recipe.lift_distance, recipe.lift_speed);
    put_move(out, 0, 0); /* no second stage */
    put_move(out, recipe.lift_distance, recipe.retract_speed);
    put_move(out, 0, 0);
    put_integer(out, recipe.light, 2);
    bytes_append_text(out, "\r\n");

    put_integer(out, 0, 4);
    size_t runs_start = out->size;
    goorle_encode(image, out);
    uint32_t size = htobe32((uint32_t)(out->size - runs_start));
    if (!out->failed)
        memcpy(out->data + runs_start - sizeof size, &size, sizeof size);
    bytes_append_text(out, "\r\n");
}

static bool add(void *state, int layer, const struct bytes *encoded, struct error *err)
{
    (void)layer;
    return output_write_bytes(((struct goo *)state)->output, encoded, err);
}

static void put_names(struct bytes *out, const struct print *print)
{
    const struct mask_printer *printer = &print->machine->mask;
    char created[64];
    strftime(created, sizeof created, "%Y-%m-%d %H:%M:%S", &print->created);
    bytes_append_text(out, "V3.0");
    bytes_append(out, magic, sizeof magic);
    put_text(out, "lithopipe", 32);
    put_text(out, LITHOPIPE_VERSION, 24);
    put_text(out, created, 24);
    put_text(out, *printer->model ? printer->model : print->machine->name, 32);
    put_text(out, "DLP", 32);
    put_text(out, printer->resin_name, 32);
    put_integer(out, 8, 2); /* anti-alias, grey and blur levels, as UVtools writes them */
    put_integer(out, 1, 2);
    put_integer(out, 0, 2);
}

static bool put_preview(struct bytes *out, const struct print *print, int side, struct error *err)
{
    struct picture picture = { 0 };
    bool ok = preview_draw(print->preview, side, side, &picture, err);
    for (int pixel = 0; ok && pixel < side * side; pixel++) {
        const uint8_t *rgb = picture.rgb + 3 * pixel;
        bytes_append_big_endian(out, rgb[0] >> 3 << 11 | rgb[1] >> 2 << 5 | rgb[2] >> 3, 2);
    }
    bytes_append_text(out, "\r\n");
    picture_free(&picture);
    return ok;
}

static void put_settings(struct bytes *out, const struct print *print)
{
    const struct mask_printer *printer = &print->machine->mask;
    put_integer(out, print->layer_count, 4);
    for (int axis = 0; axis < 2; axis++)
        put_integer(out, print->image_size[axis], 2);
    for (int axis = 0; axis < 2; axis++)
        put_integer(out, printer->panel.mirrors[axis], 1);
    for (int axis = 0; axis < 2; axis++)
        put_float(out, print->image_size[axis] * print->image_pitch[axis]);
    put_float(out, printer->panel.max_z);
    put_float(out, print->layer_height);
    put_float(out, printer->normal.exposure);
    put_integer(out, 1, 1); /* use the waits, not the light-off time */
    put_float(out, 0);
    put_waits(out, printer); /* for the bottom layers, then the others */
    put_waits(out, printer);
    put_float(out, printer->bottom.exposure);
    put_integer(out, printer->bottom_layers, 4);
    put_move(out, printer->bottom.lift_distance, printer->bottom.lift_speed);
    put_move(out, printer->normal.lift_distance, printer->normal.lift_speed);
    put_move(out, printer->bottom.lift_distance, printer->bottom.retract_speed);
    put_move(out, printer->normal.lift_distance, printer->normal.retract_speed);
    bytes_append_zeros(out, 8 * sizeof(float)); /* no second stage */
    put_integer(out, printer->bottom.light, 2);
    put_integer(out, printer->normal.light, 2);
    put_integer(out, 0, 1); /* the layers' own settings only repeat these */
    put_integer(out, print_seconds(print), 4);
    put_float(out, print->volume);
    put_float(out, print->volume / 1000 * printer->density);
    put_float(out, 0); /* price and currency */
    put_text(out, "", 8);
    put_integer(out, HEADER_SIZE, 4);
    put_integer(out, 1, 1); /* greys from 0 to 255 */
    put_integer(out, printer->transition_layers, 2);
}

static bool finish(void *state, const struct print *print, struct error *err)
{
    struct goo *goo = state;
    struct bytes header = { 0 };
    put_names(&header, print);
    bool ok = put_preview(&header, print, 116, err) && put_preview(&header, print, 290, err);
    put_settings(&header, print);
    ok = ok && output_write(goo->output, "\0\0\0", 3, err)
         && output_write(goo->output, magic, sizeof magic, err)
         && output_patch(goo->output, 0, &header, err) && output_commit(goo->output, err);
    bytes_free(&header);
    return ok;
}

static void free_state(void *state)
{
    output_free(((struct goo *)state)->output);
}

const struct job_format goo_format = {
    .state_size = sizeof(struct goo),
    .has_previews = true,
    .start = start,
    .encode = encode,
    .add = add,
    .finish = finish,
    .free = free_state,
};
