/* Vectors of three doubles. */
#ifndef LITHOPIPE_MESH_VECTOR_H
#define LITHOPIPE_MESH_VECTOR_H

#include <math.h>

static inline void vector_subtract(const double a[3], const double b[3], double difference[3])
{
    for (int axis = 0; axis < 3; axis++)
        difference[axis] = a[axis] - b[axis];
}

static inline double vector_dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void vector_cross(const double a[3], const double b[3], double product[3])
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

static inline double vector_length(const double a[3])
{
    return sqrt(vector_dot(a, a));
}

static inline double vector_distance(const double a[3], const double b[3])
{
    double difference[3];
    vector_subtract(a, b, difference);
    return vector_length(difference);
}

/* Scales to length 1, unless the length is 0. Returns the length that it had. */
static inline double vector_normalise(double a[3])
{
    double length = vector_length(a);
    for (int axis = 0; axis < 3 && length > 0; axis++)
        a[axis] /= length;
    return length;
}

/* Twice the area of the triangle a, b, c, along its normal. */
static inline void vector_of_area(const double a[3], const double b[3], const double c[3],
                                  double area[3])
{
    double to_b[3];
    double to_c[3];
    vector_subtract(b, a, to_b);
    vector_subtract(c, a, to_c);
    vector_cross(to_b, to_c, area);
}

#endif
