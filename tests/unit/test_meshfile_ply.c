/* PLY in its three encodings. */
#include "test_meshfile.h"

enum encoding {
    ASCII,
    LITTLE,
    BIG
};

static void append_whole(struct bytes *out, enum encoding encoding, int64_t value, int size)
{
    if (encoding == ASCII)
        bytes_printf(out, " %d", (int)value);
    else if (encoding == LITTLE)
        bytes_append_little_endian(out, (uint64_t)value, size);
    else
        bytes_append_big_endian(out, (uint64_t)value, size);
}

static void append_real(struct bytes *out, enum encoding encoding, double value, int size)
{
    union {
        double wide;
        float narrow;
        int64_t wide_bits;
        int32_t narrow_bits;
    } number = { .wide = value };
    if (size == 4)
        number.narrow = (float)value;
    if (encoding == ASCII)
        bytes_printf(out, " %g", value);
    else
        append_whole(out, encoding, size == 4 ? number.narrow_bits : number.wide_bits, size);
}

/* The first data byte is a line feed, and the box reaches down to y = -2. */
static void write_box(struct bytes *out, enum encoding encoding, const char *line_end)
{
    static const char *const formats[] = { "ascii", "binary_little_endian", "binary_big_endian" };
    static const char *const lines[] = {
        "comment the end_header comes later",
        "element vertex 8",
        "property uchar red",
        "property double z",
        "property float32 x",
        "property short y",
        "property float nx",
        "element nothing 999999999999",
        "element edge 1",
        "property list int int vertex_index",
        "element face 6",
        "property uchar flags",
        "property list uint8 ushort vertex_indices",
        "end_header",
    };
    bytes_clear(out);
    bytes_printf(out, "ply%sformat %s 1.0%s", line_end, formats[encoding], line_end);
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        bytes_printf(out, "%s%s", lines[i], line_end);
    const char *record_end = encoding == ASCII ? line_end : "";
    for (int i = 0; i < 8; i++) {
        append_whole(out, encoding, '\n', 1);
        append_real(out, encoding, box_points[i][2], 8);
        append_real(out, encoding, box_points[i][0], 4);
        append_whole(out, encoding, (int)box_points[i][1] - 2, 2);
        append_real(out, encoding, NAN, 4);
        bytes_append_text(out, record_end);
    }
    append_whole(out, encoding, 1, 4);
    append_whole(out, encoding, 99, 4);
    bytes_append_text(out, record_end);
    for (int face = 0; face < 6; face++) {
        append_whole(out, encoding, 0, 1);
        append_whole(out, encoding, 4, 1);
        for (int corner = 0; corner < 4; corner++)
            append_whole(out, encoding, box_quads[face][corner], 2);
        bytes_append_text(out, record_end);
    }
}

static void test_encodings(struct bytes *ply)
{
    static const char *const line_ends[] = { "\n", "\r\n", "\r" };
    for (enum encoding encoding = ASCII; encoding <= BIG; encoding++) {
        for (size_t i = 0; i < COUNT_OF(line_ends); i++) {
            write_box(ply, encoding, line_ends[i]);
            EXPECT_BOXES(parse_bytes(ply), 1, "");
            CHECK_NEAR(parse_bytes(ply).bounds.low[1], -2, 0);
            for (size_t size = strlen("ply\n"); size < ply->size - strlen(line_ends[i]); size++)
                EXPECT_REFUSAL(parse(ply->data, size), "cut short");
            CHECK(count_unnoticed_cuts(ply) == 0, "a cut passed");
        }
        check_mutations(ply);
    }
}

static void test_faults(struct bytes *ply)
{
    write_box(ply, LITTLE, "\n");
    memset(ply->data + ply->size - 20, 0, 20);
    CHECK(parse_bytes(ply).file.doubt[0], "zeros passed as faces");
    ply->data[40] = '\0';
    EXPECT_REFUSAL(parse_bytes(ply), "NUL");

    write_box(ply, ASCII, "\n");
    EXPECT_BOXES(parse_edited(ply, "vertex_indices", "vertex_index"), 1, "");
    EXPECT_BOXES(parse(ply->data, ply->size - 1), 1, "no line end");
    CHECK(parse_edited(ply, "face 6", "face 5").file.doubt[0], "a face was lost");
    EXPECT_REFUSAL(parse_edited(ply, "face 6", "face 0"), "point cloud");
    EXPECT_REFUSAL(parse_edited(ply, "face 6", "face 4000000000"), "cut short");
    EXPECT_REFUSAL(parse_edited(ply, "vertex 8", "vertex 7"), "line 24");
    EXPECT_REFUSAL(parse_edited(ply, "vertex 8", "vertex 4000000000"), "limit");
    EXPECT_REFUSAL(parse_edited(ply, "short y", "short v"), "x, y and z");
    EXPECT_REFUSAL(parse_edited(ply, "short y", "word y"), "line 8: expected a PLY type");
    EXPECT_REFUSAL(parse_edited(ply, " 7 5\n", " 8 5\n"), "line 31: a face has the vertex index 8");
    EXPECT_REFUSAL(parse_edited(ply, " 7 5\n", " -1 5\n"), "vertex index -1");
    EXPECT_REFUSAL(parse_edited(ply, "3.25", "nan"), "line 21");
}

/* Two strips, each over three sides of the box, given before the vertices. */
static void test_strips(struct bytes *ply)
{
    bytes_clear(ply);
    bytes_append_text(ply, "ply\nformat ascii 1.0\n"
                           "element tristrips 1\nproperty list int int vertex_indices\n"
                           "element vertex 8\n"
                           "property float x\nproperty float y\nproperty float z\nend_header\n"
                           "17 0 2 1 3 5 7 4 6 -1 1 5 0 4 2 6 3 7\n");
    for (int i = 0; i < 8; i++)
        bytes_printf(ply, "%g %g %g\n", box_points[i][0], box_points[i][1], box_points[i][2]);
    EXPECT_BOXES(parse_bytes(ply), 1, "");
    struct outcome moved = parse(ply->data, ply->size - 2);
    CHECK(moved.file.doubt[0] && !moved.file.doubt_is_slight, "a cut coordinate passed");
}

int main(void)
{
    struct bytes ply = { 0 };
    test_encodings(&ply);
    test_faults(&ply);
    test_strips(&ply);
    bytes_free(&ply);
    return 0;
}
