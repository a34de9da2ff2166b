#include "stress/direct.h"

#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/hot.h"

/* A pivot this far below its diagonal is rounding: that motion is left to the finer levels. */
#define LEAST_PIVOT 1e-12

/* Numbering across the longest axis last keeps the band narrow. */
static int longest_axis(const struct bricks *bricks)
{
    int axis = bricks->cells[1] > bricks->cells[0] ? 1 : 0;
    return bricks->cells[2] > bricks->cells[axis] ? 2 : axis;
}

double direct_cost(const struct bricks *bricks)
{
    double count = 3.0 * (bricks->cells[0] + 1) * (bricks->cells[1] + 1) * (bricks->cells[2] + 1);
    double band = count / (bricks->cells[longest_axis(bricks)] + 1);
    return count * band * band / 2;
}

static void number_values(struct direct *direct, const struct level *level, int *numbers)
{
    const struct bricks *bricks = &level->bricks;
    int slow = longest_axis(bricks);
    int middle = (slow + 1) % 3;
    int fast = (slow + 2) % 3;
    int at[3];
    for (at[slow] = 0; at[slow] <= bricks->cells[slow]; at[slow]++) {
        for (at[middle] = 0; at[middle] <= bricks->cells[middle]; at[middle]++) {
            for (at[fast] = 0; at[fast] <= bricks->cells[fast]; at[fast]++) {
                if (bricks_node_row(bricks, at[1], at[2])[at[0] / CHUNK] == NO_CHUNK)
                    continue;
                for (int c = 0; c < 3; c++) {
                    size_t place = c * bricks->stride + bricks_node(bricks, at[0], at[1], at[2]);
                    numbers[place] = level->softness[place] > 0 ? direct->count : -1;
                    if (numbers[place] >= 0)
                        direct->places[direct->count++] = place;
                }
            }
        }
    }
}

/* Row i has column j at [j], for j from i - band to i. */
static inline double *row_of(const struct direct *direct, int row)
{
    return direct->factor + (size_t)(row + 1) * direct->band;
}

/* Without a factor yet, it only finds the band. */
static void add_bricks(struct direct *direct, const struct bricks *bricks, const int *numbers)
{
    double matrix[ELEMENT_FREEDOMS][ELEMENT_FREEDOMS];
    for (int i = 0; i < ELEMENT_FREEDOMS * ELEMENT_FREEDOMS; i++)
        matrix[i / ELEMENT_FREEDOMS][i % ELEMENT_FREEDOMS] =
            element_entry(&bricks->element, i / ELEMENT_FREEDOMS, i % ELEMENT_FREEDOMS);
    for (size_t brick = 0; brick < bricks->chunk_count * CHUNK; brick++) {
        const struct brick_chunk *chunk = &bricks->chunks[brick / CHUNK];
        float fill = chunk->fills[brick % CHUNK];
        if (fill == 0)
            continue;
        int own[ELEMENT_FREEDOMS];
        for (int i = 0; i < ELEMENT_FREEDOMS; i++)
            own[i] = numbers[i % 3 * bricks->stride + chunk_corner(chunk, brick % CHUNK, i / 3)];
        for (int i = 0; i < ELEMENT_FREEDOMS; i++) {
            for (int j = 0; j < ELEMENT_FREEDOMS; j++) {
                if (own[j] < 0 || own[j] > own[i])
                    continue;
                if (direct->factor)
                    row_of(direct, own[i])[own[j]] += fill * matrix[i][j];
                else
                    direct->band = MAX(direct->band, own[i] - own[j]);
            }
        }
    }
}

static inline double dot_between(const double *a, const double *b, int first, int end)
{
    enum {
        WAYS = 8
    };
    double sums[WAYS] = { 0 };
    for (; first + WAYS <= end; first += WAYS) {
#pragma GCC unroll 8
        for (int i = 0; i < WAYS; i++)
            sums[i] += a[first + i] * b[first + i];
    }
    for (; first < end; first++)
        sums[0] += a[first] * b[first];
    return ((sums[0] + sums[1]) + (sums[2] + sums[3]))
           + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

/* The diagonal is stored inverted. */
HOT_LOOP static void factorise(struct direct *direct)
{
    for (int i = 0; i < direct->count; i++) {
        double *row = row_of(direct, i);
        int first = MAX(i - direct->band, 0);
        while (first < i && row[first] == 0)
            first++;
        for (int j = first; j < i; j++)
            row[j] =
                (row[j] - dot_between(row, row_of(direct, j), first, j)) * row_of(direct, j)[j];
        double pivot = row[i] - dot_between(row, row, first, i);
        row[i] = pivot > LEAST_PIVOT * row[i] ? 1 / sqrt(pivot) : 0;
    }
}

bool direct_measure(const struct level *level, double *entries, double *cost, struct error *err)
{
    size_t size = 3 * level->bricks.stride;
    int *numbers = array_new(size, sizeof *numbers);
    struct direct direct = { .places = array_new(size, sizeof *direct.places) };
    bool ok = numbers && direct.places;
    if (ok) {
        number_values(&direct, level, numbers);
        add_bricks(&direct, &level->bricks, numbers);
    }
    *entries = (double)direct.count * direct.band;
    *cost = *entries * direct.band / 2;
    free(numbers);
    direct_free(&direct);
    return ok || FAIL_MEMORY(err);
}

bool direct_create(struct direct *direct, const struct level *level, struct error *err)
{
    size_t size = 3 * level->bricks.stride;
    int *numbers = array_new(size, sizeof *numbers);
    direct->places = array_new(size, sizeof *direct->places);
    if (numbers && direct->places) {
        number_values(direct, level, numbers);
        add_bricks(direct, &level->bricks, numbers);
        direct->work = array_new(direct->count, sizeof *direct->work);
        direct->factor =
            array_new((size_t)direct->count * (direct->band + 1), sizeof *direct->factor);
    }
    bool ok = (direct->work && direct->factor) || FAIL_MEMORY(err);
    if (ok) {
        add_bricks(direct, &level->bricks, numbers);
        for (int i = 0; level->springs && i < direct->count; i++)
            row_of(direct, i)[i] += level->springs[direct->places[i]];
        factorise(direct);
    }
    free(numbers);
    return ok;
}

HOT_LOOP void direct_solve(const struct direct *direct, const float *forces, float *moves)
{
    double *work = direct->work;
    for (int i = 0; i < direct->count; i++) {
        const double *row = row_of(direct, i);
        work[i] = (forces[direct->places[i]] - dot_between(row, work, MAX(i - direct->band, 0), i))
                  * row[i];
    }
    for (int i = direct->count - 1; i >= 0; i--) {
        const double *row = row_of(direct, i);
        double move = work[i] * row[i];
        moves[direct->places[i]] = (float)move;
#pragma omp simd
        for (int j = MAX(i - direct->band, 0); j < i; j++)
            work[j] -= row[j] * move;
    }
}

void direct_free(struct direct *direct)
{
    free(direct->places);
    free(direct->factor);
    free(direct->work);
}
