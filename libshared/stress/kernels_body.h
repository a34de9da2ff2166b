/*
 * One kernel, for a file that has defined TARGET, VECTOR_BYTES, the type REAL and the kernel's
 * NAME. SHIFTED_LANES lists the last lane of one vector, then all but the last of another. The
 * lanes are bricks that follow each other in a row.
 */

#if defined(__clang__) || __GNUC__ >= 12
#define PICK_LANES __builtin_shufflevector
#else
#define PICK_LANES(a, b, ...)                                                                      \
    __builtin_shuffle(a, b, __builtin_convertvector((reals){ __VA_ARGS__ }, __typeof__((a) < 0)))
#endif

TARGET static void NAME(const struct bricks *bricks, int layer, int planes, const REAL *moves,
                        REAL *forces)
{
    enum {
        WIDTH = VECTOR_BYTES / sizeof(REAL)
    };
    typedef REAL reals __attribute__((vector_size(VECTOR_BYTES), aligned(sizeof(REAL)), may_alias));
    typedef float fills __attribute__((vector_size(WIDTH * sizeof(float)), aligned(4), may_alias));
    REAL modal[CORNERS][3][3];
    for (int i = 0; i < CORNERS * 9; i++)
        modal[i / 9][i / 3 % 3][i % 3] = (REAL)bricks->element.modal[i / 9][i / 3 % 3][i % 3];
    size_t stride = bricks->stride;

    /* A brick's far corners are the next one's near ones, so their forces move on by a lane. */
    reals passed_on[3][4] = { { { 0 } } };
    const struct brick_chunk *end = bricks->chunks + bricks->layer_starts[layer + 1];
    for (const struct brick_chunk *chunk = bricks->chunks + bricks->layer_starts[layer];
         chunk < end; chunk++) {
        for (int lane = 0; lane < CHUNK; lane += WIDTH) {
            reals modes[3][CORNERS];
#pragma GCC unroll 3
            for (int c = 0; c < 3; c++) {
#pragma GCC unroll 8
                for (int corner = 0; corner < CORNERS; corner++)
                    modes[c][corner] =
                        *(const reals *)(moves + c * stride + chunk_corner(chunk, lane, corner));
#pragma GCC unroll 12
                for (int step = 0; step < 12; step++) {
                    int bit = 1 << step / 4;
                    int low = step % 4 + (step % 4 & -bit);
                    reals before = modes[c][low];
                    modes[c][low] = modes[c][low + bit] + before;
                    modes[c][low + bit] -= before;
                }
            }
            reals fill = __builtin_convertvector(*(const fills *)(chunk->fills + lane), reals);
#pragma GCC unroll 3
            for (int c = 0; c < 3; c++) {
                reals loads[CORNERS] = { { 0 } };
#pragma GCC unroll 8
                for (int mode = 1; mode < CORNERS; mode++) {
                    reals load = modes[c][mode] * modal[mode][c][c];
#pragma GCC unroll 3
                    for (int d = 0; d < 3; d++) {
                        if ((mode >> c & 1) != (mode >> d & 1))
                            load += modes[d][mode_partner(mode, c, d)] * modal[mode][c][d];
                    }
                    loads[mode] = load * fill;
                }
#pragma GCC unroll 12
                for (int step = 0; step < 12; step++) {
                    int bit = 1 << step / 4;
                    int low = step % 4 + (step % 4 & -bit);
                    reals before = loads[low];
                    loads[low] = before - loads[low + bit];
                    loads[low + bit] += before;
                }
#pragma GCC unroll 4
                for (int edge = 0; edge < 4; edge++) {
                    reals shifted =
                        PICK_LANES(passed_on[c][edge], loads[2 * edge + 1], SHIFTED_LANES);
                    passed_on[c][edge] = loads[2 * edge + 1];
                    if (planes >> edge / 2 & 1)
                        *(reals *)(forces + c * stride + chunk_corner(chunk, lane, 2 * edge)) +=
                            loads[2 * edge] + shifted;
                }
            }
        }
    }
}

#undef NAME
#undef REAL
#undef SHIFTED_LANES
