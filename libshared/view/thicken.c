#include "view/thicken.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "raster/runs.h"

/* True of a part whose walls are under about two cells thick. */
static bool is_mostly_thin(const uint8_t *cells, size_t count)
{
    uint32_t full = 0;
    uint32_t used = 0;
    for (size_t i = 0; i < count; i++) {
        full += cells[i] == SOLID;
        used += cells[i] != 0;
    }
    return 5 * full < used;
}

/* Weights 1, 2, 1 along an axis. `copies` has room for two planes. */
static void blur(uint8_t *cells, const int size[3], int axis, uint8_t *copies)
{
    size_t width = (size_t)size[0];
    size_t count = width * size[1];
    size_t stride = axis == 0 ? 1 : width;
    uint8_t *below = copies;
    uint8_t *here = copies + count;
    memset(below, 0, count);
    for (int z = 1; z < size[2] - 1; z++) {
        uint8_t *plane = cells + z * count;
        memcpy(here, plane, count);
        for (size_t start = width; start < count - width; start += width) {
            const uint8_t *before = axis == 2 ? below + start : here + start - stride;
            const uint8_t *after = axis == 2 ? plane + count + start : here + start + stride;
            for (size_t x = 1; x < width - 1; x++)
                plane[start + x] = (uint8_t)((before[x] + 2 * here[start + x] + after[x] + 3) / 4);
        }
        memcpy(below, here, count);
    }
}

/* The greatest of each cell and its two neighbours, which lie `stride` away. */
static void spread_peaks(const uint8_t *restrict cells, size_t count, size_t stride,
                         uint8_t *restrict peaks)
{
    for (size_t i = stride; i < count - stride; i++) {
        uint8_t beside = MAX(cells[i - stride], cells[i + stride]);
        peaks[i] = MAX(cells[i], beside);
    }
}

/* Dividing by the peak's share once more, down to least_share, closes holes in slanted walls. */
static void scale_to_peaks(uint8_t *restrict cells, size_t count, const uint8_t *restrict peaks,
                           uint8_t *restrict divisors, int least_share)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t beside = MAX(peaks[i], peaks[2 * count + i]);
        uint8_t peak = MAX(peaks[count + i], beside);
        divisors[i] = ((cells[i] != 0) & (peak != SOLID)) ? peak : 0;
    }
    for (size_t i = 0; i < count; i++) {
        /* Few cells are thin, so look at eight at a time. */
        while (i + 8 < count && memcmp(divisors + i, &(uint64_t){ 0 }, 8) == 0)
            i += 8;
        if (divisors[i] == 0)
            continue;
        int filled = cells[i] * SOLID * SOLID / (divisors[i] * MAX(divisors[i], least_share));
        cells[i] = (uint8_t)MIN(filled, SOLID);
    }
}

/*
 * Each cell is divided by the fullest around it, which changes nothing beside a thick body. That
 * leaves a curved thin wall rough, so a part that is mostly such walls is blurred first.
 */
bool thicken_walls(uint8_t *cells, const int size[3])
{
    size_t count = (size_t)size[0] * size[1];
    uint8_t *peaks = array_new(count, 5); /* of three planes in turn, then two of scratch */
    if (!peaks)
        return false;
    uint8_t *scratch = peaks + 3 * count;
    bool is_blurred = is_mostly_thin(cells, count * size[2]);
    for (int axis = 0; axis < 3 && is_blurred; axis++)
        blur(cells, size, axis, scratch);
    for (int z = 1; z < size[2]; z++) {
        spread_peaks(cells + z * count, count, 1, scratch);
        spread_peaks(scratch, count, size[0], peaks + z % 3 * count);
        scale_to_peaks(cells + (z - 1) * count, count, peaks, scratch + count,
                       is_blurred ? SOLID : SOLID / 4);
    }
    free(peaks);
    return true;
}
