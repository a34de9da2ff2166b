#include "galvo/spline.h"

#include "galvo/grid.h"

/* One row of a tridiagonal system. */
struct equation {
    double before;
    double own;
    double after;
    double result;
};

/* The third derivative is the same in the piece at the end and in its neighbour. */
static struct equation end_equation(double width, double chord, double next_width,
                                    double next_chord, bool is_parabola)
{
    if (is_parabola)
        return (struct equation){ 1, 1, 1, 2 * chord };
    double both = width + next_width;
    double result = ((width + 2 * both) * next_width * chord + width * width * next_chord) / both;
    return (struct equation){ both, next_width, both, result };
}

void spline_slopes(const double *knots, int count, const double *values, int stride, double *slopes)
{
    if (count < 3) {
        slopes[0] = slopes[stride] = (values[stride] - values[0]) / (knots[1] - knots[0]);
        return;
    }
    double widths[GALVO_MOST_LINES];
    double chords[GALVO_MOST_LINES];
    int last = count - 1;
    for (int i = 0; i < last; i++) {
        widths[i] = knots[i + 1] - knots[i];
        chords[i] = (values[(i + 1) * stride] - values[i * stride]) / widths[i];
    }

    struct equation rows[GALVO_MOST_LINES];
    rows[0] = end_equation(widths[0], chords[0], widths[1], chords[1], count == 3);
    rows[last] = end_equation(widths[last - 1], chords[last - 1], widths[last - 2],
                              chords[last - 2], count == 3);
    for (int i = 1; i < last; i++) {
        double result = 3 * (widths[i] * chords[i - 1] + widths[i - 1] * chords[i]);
        rows[i] =
            (struct equation){ widths[i], 2 * (widths[i - 1] + widths[i]), widths[i - 1], result };
    }

    for (int i = 1; i <= last; i++) {
        double factor = rows[i].before / rows[i - 1].own;
        rows[i].own -= factor * rows[i - 1].after;
        rows[i].result -= factor * rows[i - 1].result;
    }
    slopes[last * stride] = rows[last].result / rows[last].own;
    for (int i = last - 1; i >= 0; i--)
        slopes[i * stride] =
            (rows[i].result - rows[i].after * slopes[(i + 1) * stride]) / rows[i].own;
}

void spline_piece(double terms[4], double width)
{
    double chord = (terms[1] - terms[0]) / width;
    double start_slope = terms[2];
    double end_slope = terms[3];
    terms[1] = start_slope;
    terms[2] = (3 * chord - 2 * start_slope - end_slope) / width;
    terms[3] = (start_slope + end_slope - 2 * chord) / (width * width);
}
