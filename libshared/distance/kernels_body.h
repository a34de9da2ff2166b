/*
 * The kernels, written once for any vector width. The including file defines TARGET, KERNELS,
 * LANES, the type `doubles`, and least, least_lane, root, widen and transpose_tile.
 *
 * One pass finds, for each pixel p of a line, the least of costs[c] + squares[p - c] over the
 * candidates c. A line is cut into stretches of one phase. The pixel beyond each end of a stretch
 * costs 0 and hides all behind it, so one pass serves both signs.
 *
 * The best candidate never moves back as p moves on. So it is found by bisection for the first
 * pixel of each block, and then a whole block tries the candidates from its own best to the next
 * block's. That is one try per pixel, with none of the gathers and mispredicted branches of the
 * usual stack of parabolas. The bisection has at most eight levels, each a plain vector scan.
 */
#include <string.h>

#include "base/array.h"
#include "distance/kernels.h"

#define INLINE TARGET static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

enum {
    BLOCK = 16,
    PROBE_STEP = 8,      /* the same at every level, so that all see the same candidates */
    GROUP_BLOCKS = 256,  /* bisected together */
    INDEX_MASK = 0xfffff /* holds GRID_LONGEST_SIDE and the margins */
};

typedef int64_t integers __attribute__((vector_size(sizeof(doubles))));
typedef float floats __attribute__((vector_size(sizeof(doubles) / 2)));

/* Pixels of one phase, from begin up to end, and the costs just beyond them. */
struct stretch {
    int begin;
    int end;
    bool is_solid;
    double before;
    double after;
};

/* Where a pass puts its result: squares, or else finished distances. */
struct sink {
    double *squares;
    float *distances;
    double limit;
};

INLINE doubles load(const double *from)
{
    doubles vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

INLINE doubles splat(double value)
{
    return value - (doubles){ 0 };
}

/* Stretches alternate, from a void one that may be empty. Beyond the page is void. */
INLINE struct stretch stretch_of(const struct line *line, size_t index)
{
    bool is_first = index == 0;
    bool is_last = index == row_size(line->spans);
    return (struct stretch){
        .begin = is_first ? 0 : step_column(line->spans.begin[index - 1]),
        .end = is_last ? line->length : step_column(line->spans.begin[index]),
        .is_solid = index % 2 == 1,
        .before = is_first ? NO_DISTANCE : 0,
        .after = is_last ? NO_DISTANCE : 0,
    };
}

/* The index rides in the low bits of the sum, which leaves 32 bits to tell candidates apart. */
INLINE int best_candidate(const double *costs, const double *squares, int pixel, int low, int high)
{
    static const int64_t counting[PROBE_STEP] = { 1, 2, 3, 4, 5, 6, 7, 8 }; /* low may be -1 */
    integers indices;
    memcpy(&indices, counting, sizeof indices);
    indices += low;
    doubles best = splat(2 * NO_DISTANCE);
    for (int first = low; first <= high; first += PROBE_STEP) {
        UNROLLED
        for (int lane = 0; lane < PROBE_STEP; lane += LANES) {
            doubles sums = load(costs + first + lane) + load(squares + (first - pixel) + lane);
            best = least(best, (doubles)(((integers)sums & ~(int64_t)INDEX_MASK) | indices));
            indices += LANES;
        }
    }
    double winner = least_lane(best);
    int64_t bits;
    memcpy(&bits, &winner, sizeof bits);
    return MIN((int)(bits & INDEX_MASK) - 1, high);
}

INLINE void solve_block(const double *costs, const double *squares, int pixel, int low, int high,
                        float sign, bool finishes, struct sink sink)
{
    doubles best[BLOCK / LANES];
    UNROLLED
    for (int i = 0; i < BLOCK / LANES; i++)
        best[i] = costs[low] + load(squares + (pixel - low) + i * LANES);
    for (ptrdiff_t candidate = low + 1; candidate <= high; candidate++) {
        const double *parabola = squares + (pixel - candidate);
        UNROLLED
        for (int i = 0; i < BLOCK / LANES; i++)
            best[i] = least(best[i], costs[candidate] + load(parabola + i * LANES));
    }
    UNROLLED
    for (int i = 0; i < BLOCK / LANES; i++) {
        if (finishes) {
            doubles distances = least(root(best[i]), splat(sink.limit));
            floats rounded = __builtin_convertvector(distances, floats) * sign;
            memcpy(sink.distances + pixel + i * LANES, &rounded, sizeof rounded);
        } else {
            memcpy(sink.squares + pixel + i * LANES, &best[i], sizeof best[i]);
        }
    }
}

/* The last block runs over into the next stretch, which is written after it. */
INLINE void solve_stretch(const double *costs, const struct line *line,
                          const struct stretch *stretch, bool finishes, struct sink sink)
{
    const double *squares = line->squares;
    float sign = stretch->is_solid ? 1 : -1;
    int bests[GROUP_BLOCKS + 1];
    bests[0] = stretch->begin - 1;
    for (int start = stretch->begin; start < stretch->end; start += GROUP_BLOCKS * BLOCK) {
        int blocks = (stretch->end - start + BLOCK - 1) / BLOCK;
        int last = stretch->end;
        if (blocks > GROUP_BLOCKS) {
            blocks = GROUP_BLOCKS;
            last = best_candidate(costs, squares, start + blocks * BLOCK, bests[0], last);
        }
        bests[blocks] = last;
        for (int step = 1 << (31 - __builtin_clz((unsigned)blocks)); step > 0; step /= 2) {
            for (int block = step; block < blocks; block += 2 * step)
                bests[block] =
                    best_candidate(costs, squares, start + block * BLOCK, bests[block - step],
                                   bests[MIN(block + step, blocks)]);
        }
        for (int block = 0; block < blocks; block++)
            solve_block(costs, squares, start + block * BLOCK, bests[block], bests[block + 1], sign,
                        finishes, sink);
        bests[0] = last;
    }
}

INLINE void solve_line(const struct line *line, double *costs, bool finishes, struct sink sink)
{
    for (int i = 0; i <= PROBE_STEP; i++)
        costs[line->length + i] = NO_DISTANCE;
    for (size_t index = 0; index <= row_size(line->spans); index++) {
        struct stretch stretch = stretch_of(line, index);
        double next_cost = costs[stretch.end];
        costs[stretch.begin - 1] = stretch.before;
        costs[stretch.end] = stretch.after;
        solve_stretch(costs, line, &stretch, finishes, sink);
        costs[stretch.end] = next_cost;
    }
}

TARGET static void measure_column(const struct line *column, double *result)
{
    for (size_t index = 0; index <= row_size(column->spans); index++) {
        struct stretch stretch = stretch_of(column, index);
        for (int pixel = stretch.begin; pixel < stretch.end; pixel += LANES) {
            doubles back = stretch.before + load(column->squares + (pixel - stretch.begin + 1));
            doubles ahead = stretch.after + load(column->squares + (pixel - stretch.end));
            doubles nearer = least(back, ahead);
            memcpy(result + pixel, &nearer, sizeof nearer);
        }
    }
}

TARGET static void spread_column(const struct line *column, const int32_t *gaps, double dz,
                                 double *costs, double *result)
{
    for (int pixel = 0; pixel < column->length; pixel += LANES) {
        __builtin_prefetch(gaps + column->length + pixel, 0, 2); /* the next column's */
        __builtin_prefetch(result + pixel, 1, 2);
        doubles layers = widen(gaps + pixel);
        doubles heights = layers * dz;
        integers is_endless = layers >= splat(NO_GAP);
        doubles squares = heights * heights + (doubles)(is_endless & (integers)splat(NO_DISTANCE));
        memcpy(costs + pixel, &squares, sizeof squares);
    }
    solve_line(column, costs, false, (struct sink){ .squares = result });
}

TARGET static void gather_band(const double *columns, size_t column_stride, int width, double *rows,
                               size_t row_stride)
{
    for (int x = 0; x < width; x += LANES) {
        const double *from = columns + (size_t)x * column_stride;
        UNROLLED
        for (int lane = 0; lane < LANES; lane++)
            __builtin_prefetch(from + lane * column_stride + BAND_ROWS, 0, 2);
        UNROLLED
        for (int y = 0; y < BAND_ROWS; y += LANES)
            transpose_tile(from + y, column_stride, rows + y * row_stride + x, row_stride);
    }
}

TARGET static void finish_row(const struct line *row, double *costs, double limit, float *result)
{
    solve_line(row, costs, true, (struct sink){ .distances = result, .limit = limit });
}

const struct distance_kernels KERNELS = { measure_column, spread_column, gather_band, finish_row };
