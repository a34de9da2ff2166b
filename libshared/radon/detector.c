#include "radon/detector.h"

#include "base/number.h"

double detector_usual_vial(const struct grid *grid)
{
    return hypot(grid->width * grid->dx, grid->height * grid->dy);
}

bool detector_create(const struct box *bounds, double width, double du, int angles, double span,
                     struct sinogram *detector, struct error *err)
{
    double half = fmax(ceil(width / du / 2 - GRID_TOLERANCE), 1);
    if (!grid_check_size(2 * half, angles, err)) {
        error_prefix(err, "the sinogram");
        return false;
    }
    *detector = (struct sinogram){
        .columns = 2 * (int)half,
        .angles = angles,
        .axis = { box_middle(bounds, 0), box_middle(bounds, 1) },
        .u0 = number_tidy(-half * du),
        .du = du,
        .dangle = span / angles,
    };
    return true;
}

struct sinogram detector_folded(const struct sinogram *detector)
{
    struct sinogram folded = *detector;
    bool is_centred = fabs(detector->u0 / detector->du + detector->columns / 2.0) < 1e-6;
    if (is_centred && detector->angles % 2 == 0 && sinogram_spans(detector, 360))
        folded.angles /= 2;
    return folded;
}

void detector_fold_row(const struct sinogram *detector, int rows, float *row)
{
    if (rows == detector->angles)
        return;
    const float *last = row + (size_t)(rows + 1) * detector->columns - 1;
#pragma omp simd
    for (int column = 0; column < detector->columns; column++)
        row[column] = (row[column] + *(last - column)) / 2;
}

void detector_unfold(const struct sinogram *detector, int rows, float *values)
{
    size_t columns = (size_t)detector->columns;
    for (int row = rows; row < detector->angles; row++) {
        const float *last = values + (row - rows + 1) * columns - 1;
#pragma omp simd
        for (size_t column = 0; column < columns; column++)
            values[row * columns + column] = *(last - column);
    }
}
