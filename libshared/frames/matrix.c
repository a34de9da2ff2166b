#include "frames/matrix.h"

#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/output.h"

enum {
    TICKS_PER_SECOND = 10, /* times are whole ticks */
    LONGEST_SECONDS = 3600
};

#define USUAL_SIDE 2.0

/* Below the squares is one more row, with a bar that tells which way round the sample lies. */
struct matrix {
    const struct axial_printer *printer;
    struct canvas canvas;
    int columns;
    int rows;
    int side; /* in pixels */
    struct extent window;
    int greys[MATRIX_MOST_STEPS];
    int ticks[MATRIX_MOST_STEPS];
    int ticks_per_frame;
};

static double step_in(const double range[2], int step, int count)
{
    return range[0] + (range[1] - range[0]) * step / (count - 1);
}

static bool choose_greys(struct matrix *matrix, const double asked[2], struct error *err)
{
    double brightest = matrix->printer->intensity;
    const double usual[2] = { brightest / matrix->columns, brightest };
    const double *range = asked[1] > 0 ? asked : usual;
    if (range[1] > brightest)
        return FAIL_MISUSE(err, "--intensities: the projector gives at most %g mW/cm2", brightest);
    for (int column = 0; column < matrix->columns; column++) {
        double share = step_in(range, column, matrix->columns) / brightest;
        matrix->greys[column] = curve_nearest_grey(matrix->printer->curve, share);
        if (matrix->greys[column] <= (column > 0 ? matrix->greys[column - 1] : 0))
            return FAIL_MISUSE(err,
                               "--intensities: the projector has no %d greys from %g to %g mW/cm2; "
                               "widen the range, or ask for fewer --squares",
                               matrix->columns, range[0], range[1]);
    }
    return true;
}

static int common_divisor(int a, int b)
{
    return b == 0 ? a : common_divisor(b, a % b);
}

static bool choose_times(struct matrix *matrix, const double asked[2], struct error *err)
{
    /* The brightest column then runs to four times the dose that the profile expects to cure. */
    double longest = 4 * matrix->printer->curing_dose / matrix->printer->intensity;
    double step = ceil(longest / matrix->rows * TICKS_PER_SECOND) / TICKS_PER_SECOND;
    const double usual[2] = { step, step * matrix->rows };
    const double *range = asked[1] > 0 ? asked : usual;
    if (range[1] > LONGEST_SECONDS)
        return FAIL_MISUSE(err, "--times: %g s is too long; give a range up to %d", range[1],
                           LONGEST_SECONDS);
    for (int row = 0; row < matrix->rows; row++) {
        matrix->ticks[row] = (int)lround(step_in(range, row, matrix->rows) * TICKS_PER_SECOND);
        if (matrix->ticks[row] <= (row > 0 ? matrix->ticks[row - 1] : 0))
            return FAIL_MISUSE(err, "--times: times and their steps must be at least %g s",
                               1.0 / TICKS_PER_SECOND);
        matrix->ticks_per_frame = common_divisor(matrix->ticks[row], matrix->ticks_per_frame);
    }
    return true;
}

static bool lay_out(struct matrix *matrix, struct length asked, struct error *err)
{
    const struct canvas *canvas = &matrix->canvas;
    int across = 2 * matrix->columns - 1;
    int down = 2 * matrix->rows + 1;
    int largest = MIN(canvas->width / across, canvas->height / down);
    double side = round((asked.is_given ? length_in(asked, UNIT_MM) : USUAL_SIDE) / canvas->pixel);
    if (largest == 0)
        return FAIL_MISUSE(err, "--squares: so many do not fit on the canvas");
    if (asked.is_given && (side < 1 || side > largest))
        return FAIL_MISUSE(err, "--square: on this canvas it must be from %g to %g mm",
                           canvas->pixel, largest * canvas->pixel);
    matrix->side = (int)CLAMP(side, 1, largest);
    int left = (canvas->width - across * matrix->side) / 2;
    int top = (canvas->height - down * matrix->side) / 2;
    matrix->window =
        (struct extent){ left, top, left + across * matrix->side, top + down * matrix->side };
    return true;
}

/* The top of a row of squares in the window. Row 0 is the lowest, and the bar is row -1. */
static int row_top(const struct matrix *matrix, int row)
{
    return 2 * (matrix->rows - 1 - row) * matrix->side;
}

static void fill(const struct matrix *matrix, int row, int left, int width, int grey,
                 uint8_t *pixels)
{
    size_t stride = (size_t)(matrix->window.right - matrix->window.left);
    for (int y = 0; y < matrix->side; y++)
        memset(pixels + (row_top(matrix, row) + y) * stride + left, grey, (size_t)width);
}

static bool draw_frame(const void *subject, int frame, uint8_t *pixels, struct bytes *scratch,
                       struct error *err)
{
    (void)scratch;
    (void)err;
    const struct matrix *matrix = subject;
    int side = matrix->side;
    int tick = frame * matrix->ticks_per_frame;
    for (int row = 0; row < matrix->rows; row++) {
        for (int column = 0; tick < matrix->ticks[row] && column < matrix->columns; column++)
            fill(matrix, row, 2 * column * side, side, matrix->greys[column], pixels);
    }
    if (tick < matrix->ticks[matrix->rows - 1])
        fill(matrix, -1, 0, 2 * side, SOLID, pixels);
    return true;
}

static void write_table(const struct matrix *matrix, struct bytes *out)
{
    const struct canvas *canvas = &matrix->canvas;
    bytes_append_text(out, "column,row,x,y,grey,intensity,seconds,dose\n");
    for (int row = 0; row < matrix->rows; row++) {
        double y =
            canvas->height / 2.0 - matrix->window.top - row_top(matrix, row) - matrix->side / 2.0;
        double seconds = (double)matrix->ticks[row] / TICKS_PER_SECOND;
        for (int column = 0; column < matrix->columns; column++) {
            double x =
                matrix->window.left + (2 * column + 0.5) * matrix->side - canvas->width / 2.0;
            int grey = matrix->greys[column];
            double intensity = matrix->printer->curve[grey] * matrix->printer->intensity;
            bytes_printf(out, "%d,%d,%g,%g,%d,%g,%g,%g\n", column + 1, row + 1, x * canvas->pixel,
                         y * canvas->pixel, grey, intensity, seconds, intensity * seconds);
        }
    }
}

bool matrix_emit(const struct matrix_request *request, const struct axial_printer *printer,
                 struct film_writer *writer, const struct reporter *reporter, struct error *err)
{
    struct matrix matrix = { .printer = printer,
                             .canvas = canvas_of(printer),
                             .columns = request->squares[0],
                             .rows = request->squares[1] };
    if (!choose_greys(&matrix, request->intensities, err)
        || !choose_times(&matrix, request->times, err) || !lay_out(&matrix, request->side, err))
        return false;

    /* It ends in the dark, since some players go on showing the last frame. */
    double lit_frames = (double)matrix.ticks[matrix.rows - 1] / matrix.ticks_per_frame;
    const struct film film = {
        .kind = "pattern",
        .frames = (int)lit_frames + 1,
        .frame_rate = (double)TICKS_PER_SECOND / matrix.ticks_per_frame,
        .turns = 1,
        .window = matrix.window,
        .draw = draw_frame,
        .subject = &matrix,
    };
    struct bytes text = { 0 };
    struct output *table = NULL;
    write_table(&matrix, &text);
    bool ok = output_open(&table, request->table_path, OUTPUT_TEXT, err)
              && output_finish(table, &text, err) && film_write(writer, &film, err)
              && output_commit(table, err);
    if (ok)
        report_note(reporter, "play it once, not in a loop: %d frames of %g s", film.frames,
                    1 / film.frame_rate);
    output_free(table);
    bytes_free(&text);
    return ok;
}
