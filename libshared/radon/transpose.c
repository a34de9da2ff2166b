#include "radon/transpose.h"

/*
 * Four pages are walked at a time. All sixteen would compete for one set of the nearest cache,
 * since large allocations share their alignment.
 */
enum {
    QUAD = 4
};

typedef float quad __attribute__((vector_size(QUAD * sizeof(float)), aligned(4), may_alias));

static inline void turn_square(const float *const from[QUAD], float *const to[QUAD])
{
    quad a = *(const quad *)from[0];
    quad b = *(const quad *)from[1];
    quad c = *(const quad *)from[2];
    quad d = *(const quad *)from[3];
    quad low_ab = { a[0], b[0], a[1], b[1] };
    quad low_cd = { c[0], d[0], c[1], d[1] };
    quad high_ab = { a[2], b[2], a[3], b[3] };
    quad high_cd = { c[2], d[2], c[3], d[3] };
    *(quad *)to[0] = (quad){ low_ab[0], low_ab[1], low_cd[0], low_cd[1] };
    *(quad *)to[1] = (quad){ low_ab[2], low_ab[3], low_cd[2], low_cd[3] };
    *(quad *)to[2] = (quad){ high_ab[0], high_ab[1], high_cd[0], high_cd[1] };
    *(quad *)to[3] = (quad){ high_ab[2], high_ab[3], high_cd[2], high_cd[3] };
}

/* How many of the columns can be moved in squares. */
static int squared_columns(float *const pages[QUAD], int count)
{
    return pages[0] && pages[1] && pages[2] && pages[3] ? count / QUAD * QUAD : 0;
}

void lanes_from_sheets(const struct lane_sheets *sheets, size_t first, int count, struct lanes *to)
{
    for (int lane = 0; lane < LANES; lane += QUAD) {
        float *const pages[QUAD] = { sheets->of[lane], sheets->of[lane + 1], sheets->of[lane + 2],
                                     sheets->of[lane + 3] };
        int squared = squared_columns(pages, count);
        for (int column = 0; column < squared; column += QUAD) {
            size_t at = first + column;
            const float *const rows[] = { pages[0] + at, pages[1] + at, pages[2] + at,
                                          pages[3] + at };
            float *const columns[] = { to[column].of + lane, to[column + 1].of + lane,
                                       to[column + 2].of + lane, to[column + 3].of + lane };
            turn_square(rows, columns);
        }
        for (int column = squared; column < count; column++) {
            for (int i = 0; i < QUAD; i++)
                to[column].of[lane + i] = pages[i] ? pages[i][first + column] : 0;
        }
    }
}

void lanes_to_sheets(const struct lanes *from, int count, const struct lane_sheets *sheets,
                     size_t first)
{
    for (int lane = 0; lane < LANES; lane += QUAD) {
        float *const pages[QUAD] = { sheets->of[lane], sheets->of[lane + 1], sheets->of[lane + 2],
                                     sheets->of[lane + 3] };
        int squared = squared_columns(pages, count);
        for (int column = 0; column < squared; column += QUAD) {
            size_t at = first + column;
            const float *const columns[] = { from[column].of + lane, from[column + 1].of + lane,
                                             from[column + 2].of + lane,
                                             from[column + 3].of + lane };
            float *const rows[] = { pages[0] + at, pages[1] + at, pages[2] + at, pages[3] + at };
            turn_square(columns, rows);
        }
        for (int i = 0; i < QUAD; i++) {
            for (int column = squared; pages[i] && column < count; column++)
                pages[i][first + column] = from[column].of[lane + i];
        }
    }
}
