/* CSV, as a texture cloud, a texture's shape and a measured grid; and calibrations. */
#include "fuzz.h"
#include "galvo/calibration.h"
#include "galvo/points.h"
#include "texture/cloud.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = fuzz_file(data, size);
    struct cloud cloud = { 0 };
    struct shape shape;
    struct galvo_points points = { 0 };
    struct calibration *calibration = NULL;
    struct error err;
    cloud_load(path, UNIT_MM, &cloud, &err);
    shape_load(path, &shape, &err);
    galvo_points_read(&points, path, NULL, &err);
    if (calibration_load(&calibration, path, &err)) {
        double low[2];
        double high[2];
        double angles[2];
        calibration_area(calibration, low, high);
        calibration_map(calibration, high, angles);
    }
    cloud_free(&cloud);
    free(points.items);
    calibration_free(calibration);
    return 0;
}
