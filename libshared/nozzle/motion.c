#include "nozzle/motion.h"

#include "base/array.h"
#include "base/point.h"

static double ramp_seconds(double length, double entry, double leaving, double speed, double rate)
{
    if (length <= 0)
        return 0;
    double ends = (entry * entry + leaving * leaving) / 2;
    double peak = MIN(speed, sqrt(rate * length + ends));
    return (2 * peak - entry - leaving) / rate + (length - (peak * peak - ends) / rate) / peak;
}

double motion_seconds(const struct nozzle_printer *printer, double length, double speed)
{
    return ramp_seconds(length, 0, 0, speed, printer->acceleration);
}

/* By how much the velocity changes at the middle point, at a speed of 1. */
static double turn_at(const double before[2], const double at[2], const double after[2])
{
    double lengths = point_distance(before, at) * point_distance(at, after);
    double dot =
        (at[0] - before[0]) * (after[0] - at[0]) + (at[1] - before[1]) * (after[1] - at[1]);
    return lengths > 0 ? sqrt(MAX(2 - 2 * dot / lengths, 0)) : 0;
}

double motion_path_seconds(const struct nozzle_printer *printer, const struct paths *paths,
                           const struct path *path, double speed, double *speeds)
{
    double(*points)[2] = paths->points + path->first_point;
    double rate = printer->acceleration;
    size_t last = path->point_count - 1;
    speeds[last] = 0;
    for (size_t i = last; i-- > 1;) {
        double turn = turn_at(points[i - 1], points[i], points[i + 1]);
        double cornering =
            turn * speed > printer->corner_speed ? printer->corner_speed / turn : speed;
        double braking =
            speeds[i + 1] * speeds[i + 1] + 2 * rate * point_distance(points[i], points[i + 1]);
        speeds[i] = MIN(cornering, sqrt(braking));
    }
    double seconds = 0;
    double entry = 0;
    for (size_t i = 1; i <= last; i++) {
        double length = point_distance(points[i - 1], points[i]);
        double reached = MIN(speeds[i], sqrt(entry * entry + 2 * rate * length));
        seconds += ramp_seconds(length, entry, reached, speed, rate);
        entry = reached;
    }
    return seconds;
}
