/* The kernels, for a file that has defined TARGET, KERNELS and WIDTH, the floats in a vector. */
#include <string.h>

#define KERNEL TARGET static inline __attribute__((always_inline))

typedef float floats __attribute__((vector_size(WIDTH * sizeof(float)), may_alias));
typedef int32_t ints __attribute__((vector_size(WIDTH * sizeof(int32_t)), may_alias));

enum {
    PARTS = LANES / WIDTH
};

/* For one row of a tile: the two bins on either side of each pixel, and their weights. */
struct taps_of_row {
    _Alignas(64) int32_t offsets[FAN_ANGLES][TILE_SIDE]; /* in bytes, to the first bin */
    float first[FAN_ANGLES][TILE_SIDE];
    float second[FAN_ANGLES][TILE_SIDE];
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

KERNEL void weigh_row(const struct fan *fan, int row, struct taps_of_row *taps)
{
    for (int angle = 0; angle < FAN_ANGLES; angle++) {
        const struct view *view = &fan->views[angle];
        float row_place = fan->places[angle] + view->row_places[row];
        float row_gain = fan->gains[angle] * view->row_gains[row];
#pragma GCC unroll 4
        for (int column = 0; column < TILE_SIDE; column += WIDTH) {
            floats place = row_place + load(view->column_places + column);
            floats gain = row_gain * load(view->column_gains + column);
            ints bin = __builtin_convertvector(place, ints);
            floats miss = (place - __builtin_convertvector(bin, floats)) * view->slope;
            floats first = 1 - miss;
            floats second = miss - (view->slope - 1);
            *(ints *)&taps->offsets[angle][column] =
                (bin + fan->windows[angle]) * (int32_t)sizeof(struct lanes);
            *(floats *)&taps->first[angle][column] = only_where(first > 0, first * gain);
            *(floats *)&taps->second[angle][column] = only_where(second > 0, second * gain);
        }
    }
}

/* Leaves out the lanes in which the ray (part / PARTS, of the pixel's two) is stopped before it. */
KERNEL floats if_lit(const struct fan *fan, int angle, int row, int column, int32_t offset,
                     int part, floats value)
{
    const struct view *view = &fan->views[angle];
    float depth = fan->depths[angle] + view->row_depths[row] + view->column_depths[column];
    int32_t bin = offset / (int32_t)sizeof(struct lanes) - fan->windows[angle];
    return only_where(((const floats *)(fan->stops[angle] + bin))[part] > depth, value);
}

KERNEL void gather_rows(const struct fan *fan, const struct tile_choice *choice,
                        struct lanes *pixels, bool has_stops)
{
    const char *bins = (const char *)fan->bins;
    struct taps_of_row taps;
    for (int row = 0; row < TILE_SIDE; row++) {
        if (choice->rows[row])
            weigh_row(fan, row, &taps);
        for (unsigned left = choice->rows[row]; left; left &= left - 1) {
            int column = __builtin_ctz(left);
            floats *pixel = (floats *)&pixels[row * TILE_SIDE + column];
            floats sums[PARTS];
#pragma GCC unroll 4
            for (int part = 0; part < PARTS; part++)
                sums[part] = pixel[part];
#pragma GCC unroll 8
            for (int angle = 0; angle < FAN_ANGLES; angle++) {
                int32_t offset = taps.offsets[angle][column];
                const floats *pair = (const floats *)(bins + offset);
#pragma GCC unroll 4
                for (int part = 0; part < PARTS; part++) {
                    floats first = pair[part] * taps.first[angle][column];
                    floats second = pair[PARTS + part] * taps.second[angle][column];
                    if (has_stops) {
                        first = if_lit(fan, angle, row, column, offset, part, first);
                        second = if_lit(fan, angle, row, column, offset, PARTS + part, second);
                    }
                    sums[part] += first + second;
                }
            }
#pragma GCC unroll 4
            for (int part = 0; part < PARTS; part++)
                pixel[part] = sums[part];
        }
    }
}

/* The angles are innermost, so that no sum waits for the one just stored. */
KERNEL void scatter_rows(const struct fan *fan, const struct tile_choice *choice,
                         const struct lanes *pixels, bool has_stops)
{
    char *bins = (char *)fan->bins;
    struct taps_of_row taps;
    for (int row = 0; row < TILE_SIDE; row++) {
        if (choice->rows[row])
            weigh_row(fan, row, &taps);
        for (unsigned left = choice->rows[row]; left; left &= left - 1) {
            int column = __builtin_ctz(left);
            floats values[PARTS];
#pragma GCC unroll 4
            for (int part = 0; part < PARTS; part++)
                values[part] = ((const floats *)&pixels[row * TILE_SIDE + column])[part];
#pragma GCC unroll 8
            for (int angle = 0; angle < FAN_ANGLES; angle++) {
                int32_t offset = taps.offsets[angle][column];
                float first_weight = taps.first[angle][column];
                float second_weight = taps.second[angle][column];
                floats *pair = (floats *)(bins + offset);
#pragma GCC unroll 4
                for (int part = 0; part < PARTS; part++) {
                    floats first = values[part] * first_weight;
                    floats second = values[part] * second_weight;
                    if (has_stops) {
                        first = if_lit(fan, angle, row, column, offset, part, first);
                        second = if_lit(fan, angle, row, column, offset, PARTS + part, second);
                    }
                    pair[part] += first;
                    pair[PARTS + part] += second;
                }
            }
        }
    }
}

TARGET static void gather(const struct fan *fan, const struct tile_choice *choice,
                          struct lanes *pixels)
{
    if (fan->stops[0])
        gather_rows(fan, choice, pixels, true);
    else
        gather_rows(fan, choice, pixels, false);
}

TARGET static void scatter(const struct fan *fan, const struct tile_choice *choice,
                           const struct lanes *pixels)
{
    if (fan->stops[0])
        scatter_rows(fan, choice, pixels, true);
    else
        scatter_rows(fan, choice, pixels, false);
}

KERNEL void filter_within(const floats *from, int count, const float *weights, int reach, bool adds,
                          floats *to)
{
    for (int i = 0; i < count * PARTS; i++) {
        floats sum = from[i] * weights[0];
        for (int tap = 1; tap <= reach; tap++)
            sum += (from[i - tap * PARTS] + from[i + tap * PARTS]) * weights[tap];
        if (adds)
            sum += to[i];
        to[i] = sum;
    }
}

/* Nearly all filters are short, and a known reach unrolls. */
TARGET static void filter(const struct lanes *from, int count, struct taps taps, bool adds,
                          struct lanes *to)
{
    if (taps.reach == 1)
        filter_within((const floats *)from, count, taps.weights, 1, adds, (floats *)to);
    else if (taps.reach == 2)
        filter_within((const floats *)from, count, taps.weights, 2, adds, (floats *)to);
    else
        filter_within((const floats *)from, count, taps.weights, taps.reach, adds, (floats *)to);
}

const struct radon_kernels KERNELS = { .gather = gather, .scatter = scatter, .filter = filter };
