/* STL in both forms, and files that are no mesh at all. */
#include <ctype.h>

#include "test_meshfile.h"

static void append_float(struct bytes *out, float value)
{
    uint32_t word;
    memcpy(&word, &value, sizeof word);
    bytes_append_little_endian(out, word, 4);
}

static void write_binary(struct bytes *out, uint32_t count)
{
    bytes_clear(out);
    bytes_printf(out, "%-80s", "solid box facet normal outer loop vertex");
    bytes_append_little_endian(out, count, 4);
    for (int triangle = 0; triangle < 12; triangle++) {
        bytes_append_zeros(out, 12);
        for (int i = 0; i < 9; i++)
            append_float(out, (float)box_points[box_corner(triangle, i / 3)][i % 3]);
        bytes_append_little_endian(out, 0xfc1f, 2);
    }
}

static void append_solid(struct bytes *out)
{
    bytes_append_text(out, "solid box\n");
    for (int triangle = 0; triangle < 12; triangle++) {
        bytes_append_text(out, "facet normal 0 0 0\n outer loop\n");
        for (int corner = 0; corner < 3; corner++) {
            const double *point = box_points[box_corner(triangle, corner)];
            bytes_printf(out, "  vertex %g %g %g\n", point[0], point[1], point[2]);
        }
        bytes_append_text(out, " endloop\nendfacet\n");
    }
    bytes_append_text(out, "endsolid box\n");
}

static void test_binary_counts(struct bytes *stl)
{
    static const uint32_t wrong_counts[] = { 0, 1, 11, 13, 0x20202020, UINT32_MAX };
    for (size_t i = 0; i < COUNT_OF(wrong_counts); i++) {
        write_binary(stl, wrong_counts[i]);
        EXPECT_BOXES(parse_bytes(stl), 1, "but it holds 12");
        bytes_append_zeros(stl, 175);
        EXPECT_BOXES(parse_bytes(stl), 1, "but it holds 12");
    }
    write_binary(stl, 12);
    EXPECT_BOXES(parse_bytes(stl), 1, "");
    EXPECT_BOXES(parse(stl->data, stl->size - 2), 1, "incomplete");
    CHECK(count_unnoticed_cuts(stl) == 0, "a cut passed");
    check_mutations(stl);

    memset(stl->data + stl->size - 100, 0, 100);
    struct outcome zeroed = parse_bytes(stl);
    CHECK(zeroed.triangles == 10 && zeroed.file.doubt[0], "%zu", zeroed.triangles);
    memset(stl->data + 84 + 50 + 12, 0xff, 4);
    EXPECT_REFUSAL(parse_bytes(stl), "triangle 2: a vertex coordinate is not a number");
}

static void test_binary_padding(struct bytes *stl)
{
    static const uint8_t fillers[] = { 0, ' ', '\n', 0x1a, 0x41, 0xff };
    for (size_t i = 0; i < COUNT_OF(fillers); i++) {
        write_binary(stl, 12);
        for (int added = 0; added < 200; added++) {
            bytes_append(stl, &fillers[i], 1);
            EXPECT_BOXES(parse_bytes(stl), 1, "");
        }
    }
    write_binary(stl, 12);
    bytes_printf(stl, "%0120d written by some program\n", 12345);
    EXPECT_BOXES(parse_bytes(stl), 1, "");

    uint64_t seed = 1;
    write_binary(stl, 12);
    for (int i = 0; i < 100; i++)
        bytes_append_little_endian(stl, random_next(&seed), 8);
    EXPECT_BOXES(parse_bytes(stl), 1, "unknown data");
}

static void test_text_spellings(struct bytes *stl)
{
    static const char *const edits[][2] = {
        { "\n", "\r\n" },
        { "\n", "\r" },
        { "\n", " " },
        { " ", "\t" },
        { ".", "," },
        { "normal 0 0 0", "normal nan -1.#IND junk" },
        { "normal 0 0 0", "normal" },
        { "box", "facet \xe4\x01 vertex" },
        { " box", "" },
        { "endloop", "end loop" },
        { "endfacet", "endfacet 7" },
        { "1.5", "+15E-001" },
    };
    for (size_t i = 0; i < COUNT_OF(edits); i++)
        EXPECT_BOXES(parse_edited(stl, edits[i][0], edits[i][1]), 1, "");

    struct bytes other = { 0 };
    bytes_append_text(&other, "\xff\xfe");
    for (size_t i = 0; i < stl->size; i++)
        bytes_append_little_endian(&other, (uint64_t)toupper(stl->data[i]), 2);
    EXPECT_BOXES(parse_bytes(&other), 1, "");

    bytes_clear(&other);
    bytes_append_text(&other, "\xef\xbb\xbfsolid padded");
    bytes_append_zeros(&other, 80);
    bytes_append_text(&other, strchr(bytes_text(stl), '\n'));
    EXPECT_BOXES(parse_bytes(&other), 1, "");
    bytes_free(&other);
}

static void test_text(struct bytes *stl)
{
    bytes_clear(stl);
    append_solid(stl);
    test_text_spellings(stl);
    EXPECT_BOXES(parse_edited(stl, "endsolid box\n", ""), 1, "endsolid is missing");
    EXPECT_REFUSAL(parse_edited(stl, "1.5", "NaN"), "line 6: \"NaN\" is not a finite");
    EXPECT_REFUSAL(parse_edited(stl, "1.5", "1.#INF"), "not a finite");
    EXPECT_REFUSAL(parse_edited(stl, "1.5", "1e999"), "absurdly large");
    EXPECT_REFUSAL(parse_edited(stl, "1.5", "1,500"), "both a decimal point and a comma");
    EXPECT_REFUSAL(parse_edited(stl, "1.5", "1,500.5"), "thousands");
    EXPECT_REFUSAL(parse_edited(stl, "1.5", "1.5mm"), "line 6: expected a number");
    CHECK_NEAR(parse_edited(stl, "1.5", "123456789.000001").bounds.high[0], 123456789.000001, 0);
    CHECK(count_unnoticed_cuts(stl) == 0, "a cut passed");
    check_mutations(stl);

    const char *text = bytes_text(stl);
    size_t facet_end = (size_t)(strstr(text, "endfacet") - text) + strlen("endfacet");
    for (size_t size = strlen("solid box\nf"); size < facet_end; size++)
        EXPECT_REFUSAL(parse(text, size), "cut short");

    /* Cut from the end of the first "endsolid" to the end of its line, it is a whole file. */
    append_solid(stl);
    EXPECT_BOXES(parse_bytes(stl), 2, "");
    CHECK_NEAR(count_unnoticed_cuts(stl), strlen(" box\n") + 1, 0);
}

static void test_other_files(struct bytes *content)
{
    static const char *const files[][2] = {
        { "", "is empty" },
        { " \n\n", "blank" },
        { "Dear printer,\nplease print.\n", "text, but not" },
        { "solid nothing\nendsolid\n", "no triangles" },
        { "\x89PNG\r\n\x1a\n", "PNG" },
        { "\x1f\x8b\x08\x08", "gzip" },
        { "ISO-10303-21;\nHEADER;\n", "STEP" },
        { "{\"asset\": {\"version\": \"2.0\"}}", "glTF" },
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        EXPECT_REFUSAL(parse_text(files[i][0]), files[i][1]);
    EXPECT_REFUSAL(parse("II*\0\x08\0\0\0", 8), "TIFF");

    bytes_clear(content);
    bytes_append_zeros(content, 684);
    EXPECT_REFUSAL(parse_bytes(content), "only zero bytes");
    uint64_t seed = 2;
    for (int round = 0; round < 200; round++) {
        for (size_t i = 0; i < content->size; i++)
            content->data[i] = (uint8_t)random_next(&seed);
        EXPECT_REFUSAL(parse_bytes(content), "is not an STL");
    }
}

int main(void)
{
    struct bytes content = { 0 };
    test_binary_counts(&content);
    test_binary_padding(&content);
    test_text(&content);
    test_other_files(&content);
    bytes_free(&content);
    return 0;
}
