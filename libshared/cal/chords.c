#include "cal/chords.h"

#include <math.h>

/* Snell's law keeps the index times the ray's distance from the axis, at every round face. */
static void cross_face(struct chord *chord, double kept, double radius, double index_before,
                       double index_after)
{
    double sine_before = kept / (index_before * radius);
    double sine_after = kept / (index_after * radius);
    if (fabs(sine_before) >= 1 || fabs(sine_after) >= 1) {
        chord->gain = 0;
        return;
    }
    double before = sqrt(1 - sine_before * sine_before);
    double after = sqrt(1 - sine_after * sine_after);
    double across = (index_before * before - index_after * after)
                    / (index_before * before + index_after * after);
    double along = (index_before * after - index_after * before)
                   / (index_before * after + index_after * before);
    chord->gain *= 1 - (across * across + along * along) / 2; /* Fresnel, unpolarised */
    chord->turn += asin(sine_before) - asin(sine_after);
}

struct chord chord_of_ray(const struct optics *optics, double u)
{
    double radius = optics->vial / 2;
    struct chord chord = { .offset = u, .gain = 1 };
    if (optics_refracts(optics)) {
        double kept = u * optics->bath_index;
        double outside = optics->wall > 0 ? optics->wall_index : optics->bath_index;
        chord.offset = kept / optics->resin_index;
        chord.gain = optics->resin_index / optics->bath_index; /* the chords lie closer together */
        if (optics->wall > 0)
            cross_face(&chord, kept, radius + optics->wall, optics->bath_index, outside);
        cross_face(&chord, kept, radius, outside, optics->resin_index);
    }
    double half_length = sqrt(fmax(radius * radius - chord.offset * chord.offset, 0));
    chord.gain *= exp(-optics->attenuation * half_length);
    return chord;
}

double chords_reach(const struct optics *optics, double half_width)
{
    double radius = optics->vial / 2;
    if (!optics_refracts(optics))
        return fmin(radius, half_width);
    double kept = fmin(half_width, radius + optics->wall) * optics->bath_index;
    if (optics->wall > 0)
        kept = fmin(kept, radius * optics->wall_index);
    return fmin(radius, kept / optics->resin_index);
}

bool chords_are_reversible(const struct optics *optics)
{
    return optics->attenuation == 0 && !optics_refracts(optics);
}
