/* The kernels, for a file that has defined TARGET, KERNELS and WIDTH, the floats in a vector. */
#include <math.h>
#include <string.h>

#include "base/array.h"

#define KERNEL TARGET static inline __attribute__((always_inline))

typedef float floats __attribute__((vector_size(WIDTH * sizeof(float)), may_alias));
typedef int32_t ints __attribute__((vector_size(WIDTH * sizeof(int32_t)), may_alias));

enum {
    PARTS = LANES / WIDTH
};

/* For one row of a tile: the bins around each pixel, and their weights. */
struct row_taps {
    _Alignas(64) int32_t offsets[FAN_ANGLES][TILE_SIDE]; /* in bytes, to the first bin */
    float weights[MOST_TAPS][FAN_ANGLES][TILE_SIDE];
};

KERNEL floats load(const float *from)
{
    floats value;
    memcpy(&value, from, sizeof value);
    return value;
}

KERNEL floats only_where(ints condition, floats value)
{
    return (floats)(condition & (ints)value);
}

/* By the sign bit, which takes fewer cycles than a comparison. */
KERNEL floats positive(floats value)
{
    return only_where(~((ints)value >> 31), value);
}

KERNEL floats magnitude(floats value)
{
    return (floats)((ints)value & INT32_MAX);
}

/* Returns each place's distance beyond its first bin. */
KERNEL floats set_first_bins(const struct fan *fan, int angle, int column, floats place,
                             struct row_taps *taps)
{
    ints bin = __builtin_convertvector(place, ints);
    *(ints *)&taps->offsets[angle][column] =
        (bin + fan->starts[angle]) * (int32_t)sizeof(struct lanes);
    return place - __builtin_convertvector(bin, floats);
}

KERNEL void weigh_still(const struct fan *fan, int row, struct row_taps *taps)
{
    for (int angle = 0; angle < FAN_ANGLES; angle++) {
        const struct view *view = fan->views[angle];
        float row_place = fan->places[angle] + view->row_places[row];
        float row_gain = fan->gains[angle] * view->row_gains[row];
#pragma GCC unroll 4
        for (int column = 0; column < TILE_SIDE; column += WIDTH) {
            floats place = row_place + load(view->column_places + column);
            floats gain = row_gain * load(view->column_gains + column);
            floats miss = set_first_bins(fan, angle, column, place, taps);
            *(floats *)&taps->weights[0][angle][column] = (1 - miss) * gain;
            *(floats *)&taps->weights[1][angle][column] = miss * gain;
        }
    }
}

/* Half of what averaging over a sweep adds to |x|, by rounding its corner. */
KERNEL floats rounding(floats x, floats half_sweep, floats scale)
{
    floats within = positive(half_sweep - magnitude(x));
    return within * within * scale;
}

/*
 * The exact mean of linear interpolation over each pixel's sweep: a triangle with its three
 * corners rounded. An optimiser finds and uses any error here, so nothing simpler will do.
 */
KERNEL int weigh_swept(const struct fan *fan, int row, struct row_taps *taps)
{
    float deepest = 0;
    for (int angle = 0; angle < FAN_ANGLES; angle++) {
        const struct view *view = fan->views[angle];
        float first = fan->depths[angle] + view->row_depths[row];
        float last = first + view->column_depths[TILE_SIDE - 1];
        deepest = MAX(deepest, MAX(fabsf(first), fabsf(last)));
    }
    int count = 3 + (int)(deepest * fan->sweep);
    for (int angle = 0; angle < FAN_ANGLES; angle++) {
        const struct view *view = fan->views[angle];
        float row_place = fan->places[angle] + view->row_places[row];
        float row_gain = fan->gains[angle] * view->row_gains[row];
        float row_depth = fan->depths[angle] + view->row_depths[row];
        for (int column = 0; column < TILE_SIDE; column += WIDTH) {
            floats gain = row_gain * load(view->column_gains + column);
            floats depth = row_depth + load(view->column_depths + column);
            floats half = magnitude(depth) * (fan->sweep / 2);
            floats scale = 0.25F / (half + 1e-9F);
            floats start = row_place + load(view->column_places + column) - half;
            floats miss = set_first_bins(fan, angle, column, start, taps) + half;
            floats before = { 0 };
            floats here = rounding(miss, half, scale);
            for (int tap = 0; tap < count; tap++) {
                floats sharp = positive(1 - magnitude(miss));
                miss -= 1;
                floats after = rounding(miss, half, scale);
                *(floats *)&taps->weights[tap][angle][column] =
                    (sharp + (before - here) + (after - here)) * gain;
                before = here;
                here = after;
            }
        }
    }
    return count;
}

KERNEL floats if_lit(const struct shade *shade, int pixel, int angle, int part, floats value)
{
    static const int32_t bits[LANES] = { 1,   2,   4,    8,    16,   32,   64,    128,
                                         256, 512, 1024, 2048, 4096, 8192, 16384, 32768 };
    if (!shade)
        return value;
    ints lanes;
    memcpy(&lanes, bits + part * WIDTH, sizeof lanes);
    return only_where((lanes & shade->lit[pixel][angle]) != 0, value);
}

struct fan_bins {
    floats *at[FAN_ANGLES];
};

KERNEL struct fan_bins bins_of_pixel(char *bins, const struct row_taps *taps, int column)
{
    struct fan_bins first;
#pragma GCC unroll 8
    for (int angle = 0; angle < FAN_ANGLES; angle++) {
        first.at[angle] = (floats *)(bins + taps->offsets[angle][column]);
        __asm__("" : "+r"(first.at[angle])); /* a plain address is cheaper than an indexed one */
    }
    return first;
}

KERNEL floats sum_of_fan(const floats of[FAN_ANGLES])
{
    return ((of[0] + of[1]) + (of[2] + of[3])) + ((of[4] + of[5]) + (of[6] + of[7]));
}

KERNEL void gather_pixel(char *bins, const struct row_taps *taps, int count,
                         const struct shade *shade, int index, floats *pixel)
{
    int column = index % TILE_SIDE;
    struct fan_bins first = bins_of_pixel(bins, taps, column);
    for (int part = 0; part < PARTS; part++) {
        floats sums[FAN_ANGLES];
#pragma GCC unroll 8
        for (int angle = 0; angle < FAN_ANGLES; angle++)
            sums[angle] = first.at[angle][part] * taps->weights[0][angle][column];
#pragma GCC unroll 4
        for (int tap = 1; tap < count; tap++) {
#pragma GCC unroll 8
            for (int angle = 0; angle < FAN_ANGLES; angle++)
                sums[angle] +=
                    first.at[angle][tap * PARTS + part] * taps->weights[tap][angle][column];
        }
#pragma GCC unroll 8
        for (int angle = 0; angle < FAN_ANGLES; angle++)
            sums[angle] = if_lit(shade, index, angle, part, sums[angle]);
        pixel[part] += sum_of_fan(sums);
    }
}

/* The angles are innermost, so that no sum waits for the one just stored. */
KERNEL void scatter_pixel(char *bins, const struct row_taps *taps, int count,
                          const struct shade *shade, int index, const floats *pixel)
{
    int column = index % TILE_SIDE;
    struct fan_bins first = bins_of_pixel(bins, taps, column);
    for (int part = 0; part < PARTS; part++) {
        floats value = pixel[part];
#pragma GCC unroll 4
        for (int tap = 0; tap < count; tap++) {
#pragma GCC unroll 8
            for (int angle = 0; angle < FAN_ANGLES; angle++)
                first.at[angle][tap * PARTS + part] +=
                    if_lit(shade, index, angle, part, value) * taps->weights[tap][angle][column];
        }
    }
}

KERNEL void cross_row(char *bins, const struct row_taps *taps, int count, const struct shade *shade,
                      int row, unsigned chosen, struct lanes *pixels, bool is_forward)
{
    for (; chosen; chosen &= chosen - 1) {
        int index = row * TILE_SIDE + __builtin_ctz(chosen);
        if (is_forward)
            scatter_pixel(bins, taps, count, shade, index, (floats *)&pixels[index]);
        else
            gather_pixel(bins, taps, count, shade, index, (floats *)&pixels[index]);
    }
}

/* The usual numbers of taps each get a loop of their own, unrolled. */
KERNEL void cross(const struct fan *fan, const struct tile_choice *choice, struct lanes *pixels,
                  bool is_forward)
{
    char *bins = (char *)fan->bins;
    struct row_taps taps;
    for (int row = 0; row < TILE_SIDE; row++) {
        unsigned chosen = choice->rows[row];
        if (!chosen)
            continue;
        int count = 2;
        if (fan->sweep > 0)
            count = weigh_swept(fan, row, &taps);
        else
            weigh_still(fan, row, &taps);
        if (fan->shade)
            cross_row(bins, &taps, count, fan->shade, row, chosen, pixels, is_forward);
        else if (count == 2)
            cross_row(bins, &taps, 2, NULL, row, chosen, pixels, is_forward);
        else if (count == 3)
            cross_row(bins, &taps, 3, NULL, row, chosen, pixels, is_forward);
        else if (count == 4)
            cross_row(bins, &taps, 4, NULL, row, chosen, pixels, is_forward);
        else
            cross_row(bins, &taps, count, NULL, row, chosen, pixels, is_forward);
    }
}

/* With no weights to apply, a pixel needs only its place between two bins. */
KERNEL void place_row(const struct fan *fan, int row, struct row_taps *taps)
{
#pragma GCC unroll 8
    for (int angle = 0; angle < FAN_ANGLES; angle++) {
        const struct view *view = fan->views[angle];
        float row_place = fan->places[angle] + view->row_places[row];
#pragma GCC unroll 4
        for (int column = 0; column < TILE_SIDE; column += WIDTH) {
            floats place = row_place + load(view->column_places + column);
            *(floats *)&taps->weights[0][angle][column] =
                set_first_bins(fan, angle, column, place, taps);
        }
    }
}

KERNEL void interpolate_pixel(char *bins, const struct row_taps *taps, float gain,
                              const struct shade *shade, int index, floats *pixel)
{
    int column = index % TILE_SIDE;
    struct fan_bins first = bins_of_pixel(bins, taps, column);
    for (int part = 0; part < PARTS; part++) {
        floats rays[FAN_ANGLES];
#pragma GCC unroll 8
        for (int angle = 0; angle < FAN_ANGLES; angle++) {
            floats before = first.at[angle][part];
            floats after = first.at[angle][PARTS + part];
            floats ray = before + (after - before) * taps->weights[0][angle][column];
            rays[angle] = if_lit(shade, index, angle, part, ray);
        }
        pixel[part] += sum_of_fan(rays) * gain;
    }
}

/* Loads limit the speed, and this takes three for each pixel and angle where weights take four. */
KERNEL void interpolate(const struct fan *fan, const struct shade *shade,
                        const struct tile_choice *choice, struct lanes *pixels)
{
    char *bins = (char *)fan->bins;
    float gain = fan->views[0]->column_gains[0];
    struct row_taps taps;
    for (int row = 0; row < TILE_SIDE; row++) {
        unsigned chosen = choice->rows[row];
        if (chosen)
            place_row(fan, row, &taps);
        for (; chosen; chosen &= chosen - 1) {
            int index = row * TILE_SIDE + __builtin_ctz(chosen);
            interpolate_pixel(bins, &taps, gain, shade, index, (floats *)&pixels[index]);
        }
    }
}

TARGET static void gather(const struct fan *fan, const struct tile_choice *choice,
                          struct lanes *pixels)
{
    if (!fan->is_plain)
        cross(fan, choice, pixels, false);
    else if (fan->shade)
        interpolate(fan, fan->shade, choice, pixels);
    else
        interpolate(fan, NULL, choice, pixels);
}

TARGET static void scatter(const struct fan *fan, const struct tile_choice *choice,
                           struct lanes *pixels)
{
    cross(fan, choice, pixels, true);
}

TARGET static void filter(const struct lanes *values, int count, struct taps taps,
                          struct lanes *result)
{
    const floats *from = (const floats *)values;
    for (int i = 0; i < count * PARTS; i++) {
        floats sum = from[i] * taps.weights[0];
        for (int tap = 1; tap <= taps.reach; tap++)
            sum += (from[i - tap * PARTS] + from[i + tap * PARTS]) * taps.weights[tap];
        ((floats *)result)[i] = sum;
    }
}

const struct radon_kernels KERNELS = { .gather = gather, .scatter = scatter, .filter = filter };
