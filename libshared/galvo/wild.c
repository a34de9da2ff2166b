#include "galvo/wild.h"

#include "base/array.h"
#include "base/point.h"
#include "galvo/points.h"
#include "galvo/smooth.h"

/* A smaller miss, as a share of the diagonal, is never wild, however well the others agree. */
#define LEAST_WILD_MISS 0.002

/* A larger one is wild even in a grid that is too small for statistics. */
#define GROSS_MISS 0.08

/* Of a false alarm, if all the noise were in one angle. With noise in both it is far less. */
#define CHANCE 1e-4

enum {
    MOST_SUSPECTS = 12,
    LEAST_FREEDOM = 3
};

struct suspect {
    int node;
    double miss;
    double rest; /* the share of the squared residuals that stays without it */
};

static struct suspect find_suspect(const struct smooth *smooth, const int *left_out, int count)
{
    struct suspect suspect = { .node = -1 };
    double total = 0;
    double largest_gain = 0;
    for (int node = 0; node < galvo_grid_size(smooth->grid); node++) {
        if (galvo_is_listed(node, left_out, count))
            continue;
        double miss[2];
        double share = smooth_miss(smooth, node, miss);
        double gain = (miss[0] * miss[0] + miss[1] * miss[1]) * share;
        total += gain * share;
        if (gain > largest_gain) {
            largest_gain = gain;
            suspect = (struct suspect){ .node = node, .miss = hypot(miss[0], miss[1]) };
        }
    }
    suspect.rest = total > largest_gain ? 1 - largest_gain / total : 0;
    return suspect;
}

/*
 * Leaves out the worst point, again and again, since one wild point can hide another. All are wild
 * up to the last whose going improved the fit more than chance would. Returns their count.
 */
static int find_wild(const struct galvo_grid *grid, int *nodes)
{
    int size = galvo_grid_size(grid);
    int most = CLAMP(size / 6, 1, MOST_SUSPECTS);
    int wild_count = 0;
    struct smooth smooth;
    bool is_fitted = smooth_fit(&smooth, grid, SQUARES_MOST_TERMS, nodes, 0);
    for (int count = 0; is_fitted && count < most; count++) {
        int freedom = size - count - 1 - smooth.squares.count;
        struct suspect suspect = find_suspect(&smooth, nodes, count);
        if (freedom < LEAST_FREEDOM || suspect.node < 0)
            break;
        nodes[count] = suspect.node;
        is_fitted = smooth_fit(&smooth, grid, SQUARES_MOST_TERMS, nodes, count + 1);
        double diagonal = smooth_diagonal(&smooth);
        bool is_unlikely = size * pow(suspect.rest, freedom / 2.0) < CHANCE;
        bool is_gross = suspect.miss > GROSS_MISS * diagonal && suspect.rest < 0.1;
        if (is_fitted && suspect.miss > LEAST_WILD_MISS * diagonal && (is_unlikely || is_gross))
            wild_count = count + 1;
    }
    return wild_count;
}

bool galvo_check_wild(const struct galvo_grid *grid, struct error *err)
{
    int nodes[MOST_SUSPECTS] = { 0 };
    int count = find_wild(grid, nodes);
    struct smooth smooth;
    if (count == 0 || !smooth_fit(&smooth, grid, SQUARES_MOST_TERMS, nodes, count))
        return true;

    /* A good point beside wild ones may have been left out on the way. */
    double least_miss = LEAST_WILD_MISS * smooth_diagonal(&smooth);
    struct bytes message = { 0 };
    int named_count = 0;
    for (int i = 0; i < count; i++) {
        const struct galvo_node *node = &grid->nodes[nodes[i]];
        struct galvo_point point = { .angles = { node->angles[0], node->angles[1] },
                                     .line = node->line };
        double expected[2];
        galvo_grid_place(grid, nodes[i], point.place);
        smooth_at(&smooth, point.place, expected);
        if (point_distance(point.angles, expected) <= least_miss)
            continue;
        if (named_count++ == 0) {
            galvo_point_accuse(&point, expected, err);
            bytes_append_text(&message, err->message);
        } else {
            bytes_printf(&message, "%s line %d", named_count == 2 ? "; also wild:" : ",",
                         node->line);
        }
    }
    error_set(err, "%s", bytes_text(&message));
    bytes_free(&message);
    return named_count == 0;
}

/* The turn from one side of a cell to the next, at each of its corners. */
static void find_turns(const struct galvo_grid *grid, int node, int corners[4], double turns[4])
{
    corners[0] = node;
    corners[1] = node + 1;
    corners[2] = node + 1 + grid->counts[0];
    corners[3] = node + grid->counts[0];
    for (int i = 0; i < 4; i++) {
        const double *at = grid->nodes[corners[i]].angles;
        const double *next = grid->nodes[corners[(i + 1) % 4]].angles;
        const double *last = grid->nodes[corners[(i + 3) % 4]].angles;
        turns[i] = (next[0] - at[0]) * (last[1] - at[1]) - (next[1] - at[1]) * (last[0] - at[0]);
    }
}

bool galvo_check_folds(const struct galvo_grid *grid, struct error *err)
{
    int counts[2] = { 0 };
    int first_cells[2] = { -1, -1 }; /* that do not turn left all round, and right */
    int corners[4];
    double turns[4];
    for (int node = 0; node < galvo_grid_size(grid) - grid->counts[0]; node++) {
        if ((node + 1) % grid->counts[0] == 0)
            continue;
        find_turns(grid, node, corners, turns);
        for (int i = 0; i < 8; i++) {
            int way = i / 4;
            bool is_wrong = way == 0 ? turns[i % 4] <= 0 : turns[i % 4] >= 0;
            if (is_wrong && counts[way]++ == 0)
                first_cells[way] = node;
        }
    }
    int cell = first_cells[counts[1] < counts[0]];
    if (cell < 0)
        return true;
    find_turns(grid, cell, corners, turns);
    double low[2];
    double high[2];
    galvo_grid_place(grid, corners[0], low);
    galvo_grid_place(grid, corners[2], high);
    return FAIL(err,
                "lines %d, %d, %d and %d: the angles fold over or stand still between (%g, %g) "
                "and (%g, %g); check those rows",
                grid->nodes[corners[0]].line, grid->nodes[corners[1]].line,
                grid->nodes[corners[3]].line, grid->nodes[corners[2]].line, low[0], low[1], high[0],
                high[1]);
}
