/* OBJ, and the triangulation of polygons. */
#include "test_meshfile.h"

#define TRIANGLE_POINTS "v 0 0 0\nv 1 0 0\nv 0 1 0\n"

static void append_vertices(struct bytes *out)
{
    for (int i = 0; i < 8; i++)
        bytes_printf(out, "v %g %g %g\n", box_points[i][0], box_points[i][1], box_points[i][2]);
}

static void append_faces(struct bytes *out, int first_index, const char *suffix)
{
    for (int triangle = 0; triangle < 12; triangle++) {
        bytes_append_text(out, "f");
        for (int corner = 0; corner < 3; corner++)
            bytes_printf(out, " %d%s", first_index + box_corner(triangle, corner), suffix);
        bytes_append_text(out, "\n");
    }
}

static void test_spellings(struct bytes *obj)
{
    static const char *const suffixes[] = { "/1", "//2", "/-1/-1", "" };
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        bytes_clear(obj);
        bytes_append_text(obj, "# two boxes\nvt 0 0\nmtllib C:\\parts\\\n");
        append_vertices(obj);
        append_faces(obj, -8, suffixes[i]);
        append_vertices(obj);
        append_faces(obj, 9, suffixes[i]);
        EXPECT_BOXES(parse_bytes(obj), 2, "");
    }
    static const char *const edits[][2] = {
        { "\n", "\r" },       { "\n", " \r\n\r\n" },   { ".", "," },
        { "\nf ", "\nF\t" },  { "\nf ", "\nf \\\n " }, { "25\n", "25 0.5 0.5 1\n" },
        { "\n", "# note\n" }, { "\nv ", "\n  v  " },
    };
    for (size_t i = 0; i < COUNT_OF(edits); i++)
        EXPECT_BOXES(parse_edited(obj, edits[i][0], edits[i][1]), 2, "");
    check_mutations(obj);
}

/* Single blanks take the fast way through a face, and tabs the general one. */
static void test_long_indices(struct bytes *obj)
{
    bytes_clear(obj);
    for (int i = 1; i <= 120000; i++)
        bytes_printf(obj, "v %d %d %d\n", i % 97, i % 89, i % 83);
    uint64_t seed = 3;
    for (int i = 0; i < 1000; i++) {
        bytes_printf(obj, "f %0*d %d %d\n", i % 11, random_int(&seed, 1, 120000),
                     random_int(&seed, 1, 120), random_int(&seed, 1, 120000));
    }
    struct outcome fast = parse_bytes(obj);
    CHECK(fast.triangles == 1000, "%s", fast.err.message);
    CHECK_NEAR(fast.volume, parse_edited(obj, " ", "\t").volume, 0);
}

static void test_refusals(void)
{
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS), "point cloud");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "f 1 2 4\nf 1 2 3\n"), "line 4: a face has");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "f 0 1 2\n"), "counts from 1");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "f 1 2 -4\n"), "index -4");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "f 1 2 18446744073709551619\n"), "only 3 vertices");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "f 1 2\n"), "three corners");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "f 1 2 3.5\n"), "a vertex index");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "f 1 2 3\nsurf 0 1 0 1 1 2 3\n"), "free-form");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "v 1 2\nf 1 2 3\n"), "line 4: expected a number");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "v1 2 3\nf 1 2 3\n"), "line 4");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "v 1,2,3\nf 1 2 3\n"), "comma");
    EXPECT_REFUSAL(parse_text(TRIANGLE_POINTS "v 1 -inf 3\nf 1 2 3\n"), "not a finite");
}

static void test_cuts(struct bytes *obj)
{
    bytes_clear(obj);
    append_vertices(obj);
    append_faces(obj, 1, "");

    /* Nothing can betray a cut at the end of a face's line. */
    CHECK_NEAR(count_unnoticed_cuts(obj), 11, 0);
    struct outcome unended = parse(obj->data, obj->size - 1);
    EXPECT_BOXES(unended, 1, "no line end");
    CHECK(unended.file.doubt_is_slight, "a sound file would get a warning");

    append_vertices(obj);
    EXPECT_BOXES(parse_bytes(obj), 1, "no face uses");

    bytes_clear(obj);
    append_faces(obj, 1, "");
    append_vertices(obj);
    EXPECT_BOXES(parse_bytes(obj), 1, "");
    struct outcome moved = parse(obj->data, obj->size - 2);
    CHECK(moved.file.doubt[0] && !moved.file.doubt_is_slight, "a cut coordinate passed");
}

/* Triangles that stray outside the polygon or overlap add to the area. */
static void check_polygon(struct bytes *obj, double (*points)[2], int count, int variant)
{
    bytes_clear(obj);
    double area = 0;
    for (int i = 0; i < count; i++) {
        const double *next = points[(i + 1) % count];
        area += (points[i][0] * next[1] - points[i][1] * next[0]) / 2;
        double point[3] = { 0 };
        point[variant % 3] = points[i][0];
        point[(variant + 1 + variant / 3 % 2) % 3] = points[i][1];
        bytes_printf(obj, "v %.17g %.17g %.17g\n", point[0], point[1], point[2]);
    }
    bytes_append_text(obj, "f");
    for (int i = 0; i < count; i++)
        bytes_printf(obj, " %d", 1 + (i + variant / 6) % count);
    struct outcome got = parse_bytes(obj);
    CHECK(got.triangles == (size_t)count - 2, "%s", got.err.message);
    CHECK_NEAR(got.area, area, 1e-9);
}

static void test_polygons(struct bytes *obj)
{
    double frame[][2] = { { 0, 0 }, { 4, 0 }, { 4, 4 }, { 0, 4 }, { 0, 0 },
                          { 1, 1 }, { 1, 3 }, { 3, 3 }, { 3, 1 }, { 1, 1 } };
    double comb[][2] = { { 0, 0 }, { 2, 0 }, { 5, 0 }, { 5, 3 }, { 4, 3 }, { 4, 1 }, { 3, 1 },
                         { 3, 1 }, { 3, 3 }, { 2, 3 }, { 2, 1 }, { 1, 1 }, { 1, 3 }, { 0, 3 } };
    uint64_t seed = 4;
    for (int variant = 0; variant < 300; variant++) {
        check_polygon(obj, frame, COUNT_OF(frame), variant);
        check_polygon(obj, comb, COUNT_OF(comb), variant);
        double star[40][2];
        int count = random_int(&seed, 4, 40);
        for (int i = 0; i < count; i++) {
            double radius = random_real(&seed, 0.2, 10);
            star[i][0] = 20 + radius * cos(2 * M_PI * i / count);
            star[i][1] = radius * sin(2 * M_PI * i / count);
        }
        check_polygon(obj, star, count, variant);
    }
}

int main(void)
{
    struct bytes obj = { 0 };
    test_spellings(&obj);
    test_long_indices(&obj);
    test_refusals();
    test_cuts(&obj);
    test_polygons(&obj);
    bytes_free(&obj);
    return 0;
}
