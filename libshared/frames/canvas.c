#include "frames/canvas.h"

#include <math.h>
#include <string.h>

#include "base/array.h"

struct pixel {
    int column;
    int row;
};

struct canvas canvas_of(const struct axial_printer *printer)
{
    int width = axial_canvas_pixels(printer, 0);
    int height = axial_canvas_pixels(printer, 1);
    /* Halving an odd height downwards keeps the slices on whole rows. */
    int middle_row = height / 2;
    return (struct canvas){
        .width = width,
        .height = height,
        .pixel = printer->pixel,
        .origin = { width / 2.0 + printer->axis_offset / printer->pixel,
                    middle_row - printer->z_offset / printer->pixel },
        .tilt_cos = cos(printer->axis_tilt * M_PI / 180),
        .tilt_sin = sin(printer->axis_tilt * M_PI / 180),
        .up = printer->up,
        .is_mirrored = printer->is_mirrored,
    };
}

struct canvas_point canvas_from_vial(const struct canvas *canvas, struct vial_point point)
{
    double right = point.u * canvas->tilt_cos + point.h * canvas->tilt_sin;
    double up = point.h * canvas->tilt_cos - point.u * canvas->tilt_sin;
    return (struct canvas_point){ canvas->origin.column + right / canvas->pixel,
                                  canvas->origin.row - up / canvas->pixel };
}

struct vial_point canvas_to_vial(const struct canvas *canvas, int column, int row)
{
    double right = (column + 0.5 - canvas->origin.column) * canvas->pixel;
    double up = (canvas->origin.row - row - 0.5) * canvas->pixel;
    return (struct vial_point){ right * canvas->tilt_cos - up * canvas->tilt_sin,
                                right * canvas->tilt_sin + up * canvas->tilt_cos };
}

struct extent canvas_whole(const struct canvas *canvas)
{
    return (struct extent){ 0, 0, canvas->width, canvas->height };
}

static struct pixel turn(const struct canvas *canvas, int column, int row)
{
    int from_left = canvas->is_mirrored ? canvas->width - 1 - column : column;
    int from_right = canvas->width - 1 - from_left;
    int from_bottom = canvas->height - 1 - row;
    switch (canvas->up) {
    case CANVAS_RIGHT:
        return (struct pixel){ from_bottom, from_left };
    case CANVAS_BOTTOM:
        return (struct pixel){ from_right, from_bottom };
    case CANVAS_LEFT:
        return (struct pixel){ row, from_right };
    default:
        return (struct pixel){ from_left, row };
    }
}

struct extent canvas_turn_window(const struct canvas *canvas, struct extent window)
{
    struct pixel a = turn(canvas, window.left, window.top);
    struct pixel b = turn(canvas, window.right - 1, window.bottom - 1);
    return (struct extent){ MIN(a.column, b.column), MIN(a.row, b.row), MAX(a.column, b.column) + 1,
                            MAX(a.row, b.row) + 1 };
}

static ptrdiff_t place_in_image(const struct canvas *canvas, int column, int row)
{
    bool lies_down = canvas->up == CANVAS_RIGHT || canvas->up == CANVAS_LEFT;
    struct pixel turned = turn(canvas, column, row);
    return (ptrdiff_t)turned.row * (lies_down ? canvas->height : canvas->width) + turned.column;
}

void canvas_turn_pixels(const struct canvas *canvas, struct extent window, const uint8_t *pixels,
                        uint8_t *image)
{
    int width = window.right - window.left;
    ptrdiff_t stride = place_in_image(canvas, 1, 0) - place_in_image(canvas, 0, 0);

    /* A row can become a column. In narrow strips, the image's rows then stay in the cache. */
    int strip = stride == 1 || stride == -1 ? width : 64;
    for (int left = 0; left < width; left += strip) {
        int count = MIN(strip, width - left);
        for (int row = window.top; row < window.bottom; row++) {
            const uint8_t *from = pixels + (size_t)(row - window.top) * width + left;
            uint8_t *to = image + place_in_image(canvas, window.left + left, row);
            if (stride == 1) {
                memcpy(to, from, (size_t)count);
                continue;
            }
            for (int i = 0; i < count; i++)
                to[i * stride] = from[i];
        }
    }
}
