#include "infill/spread.h"

#include <float.h>

#include "base/array.h"

void spread_count(struct spread *spread, const float *values, int count)
{
    float low = values[0];
    float high = values[0];
#pragma omp simd reduction(min : low) reduction(max : high)
    for (int i = 0; i < count; i++) {
        low = MIN(low, values[i]);
        high = MAX(high, values[i]);
    }
    *spread =
        (struct spread){ .low = low, .bin_width = MAX(high - low, FLT_EPSILON) / SPREAD_BINS };
    float scale = 1 / spread->bin_width;
    for (int i = 0; i < count; i++) {
        int bin = (int)((values[i] - low) * scale);
        spread->above[MIN(bin, SPREAD_BINS - 1)]++;
    }
    for (int bin = SPREAD_BINS - 1; bin >= 0; bin--)
        spread->above[bin] += spread->above[bin + 1];
}

float spread_level(const struct spread *spread, double share)
{
    double wanted = share * spread->above[0];
    int bin = 0;
    for (int step = SPREAD_BINS / 2; step > 0; step /= 2) {
        if (spread->above[bin + step] >= wanted)
            bin += step;
    }
    int within = MAX(spread->above[bin] - spread->above[bin + 1], 1);
    return spread->low + (float)(bin + (spread->above[bin] - wanted) / within) * spread->bin_width;
}
