#include "view/camera.h"

#include "mesh/vector.h"

struct camera camera_at(double azimuth, double elevation)
{
    double turn = azimuth * M_PI / 180;
    double tilt = elevation * M_PI / 180;
    struct camera camera = { .seen = box_empty() };
    double *right = camera.axes[0];
    double *toward = camera.axes[2];
    right[0] = cos(turn);
    right[1] = sin(turn);
    toward[0] = sin(turn) * cos(tilt);
    toward[1] = -cos(turn) * cos(tilt);
    toward[2] = sin(tilt);
    vector_cross(toward, right, camera.axes[1]);
    return camera;
}

void camera_include(struct camera *camera, const struct skin *skin)
{
    struct box seen = camera->seen;
    for (size_t i = 0; i < skin->point_count; i++) {
        double point[3];
        double turned[3];
        for (int axis = 0; axis < 3; axis++)
            point[axis] = skin->origin[axis] + skin->points[i].position[axis];
        for (int axis = 0; axis < 3; axis++)
            turned[axis] = vector_dot(camera->axes[axis], point);
        box_include(&seen, turned);
    }
    camera->seen = seen;
}

double camera_scale(const struct camera *camera, struct frame frame)
{
    return fmin(frame.width / box_size(&camera->seen, 0),
                frame.height / box_size(&camera->seen, 1));
}
