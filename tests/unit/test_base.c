/* Numbers, lengths, text, JSON and outputs. */
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/input.h"
#include "base/json.h"
#include "base/length.h"
#include "base/number.h"
#include "base/output.h"
#include "base/text.h"
#include "check.h"

static void check_text(struct bytes *bytes, const char *expected)
{
    CHECK(strcmp(bytes_text(bytes), expected) == 0, "'%s' is not '%s'", bytes_text(bytes),
          expected);
    bytes_free(bytes);
}

static void test_numbers_match_strtod(void)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 20000; trial++) {
        double value = random_real(&seed, -1, 1);
        value *= pow(10, random_int(&seed, -25, 25));
        char text[100];
        snprintf(text, sizeof text, trial % 2 ? "%.*e" : "%.*f", random_int(&seed, 0, 22), value);
        double read;
        CHECK(number_parse(text, &read) && read == strtod(text, NULL), "%s", text);
        CHECK(strtod(number_format(value).text, NULL) == value, "%a", value);
        CHECK_NEAR(number_tidy(value), value, 2e-15 * fmax(fabs(value), 1e-2));
    }
}

static void test_number_spellings(void)
{
    static const char *const refused[] = { "",    " ",     ".",  "-",   "nan", "inf",
                                           "0x1", "1e999", "1e", "1,5", "1 2", "--1" };
    double values[3];
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        CHECK(!number_parse(refused[i], values), "'%s'", refused[i]);
    CHECK(number_parse_list(" 1, -.5 +2e1 ", values, 3), "a list");
    CHECK(values[0] == 1 && values[1] == -0.5 && values[2] == 20, "its values");
    CHECK(!number_parse_list("1-2", values, 2), "no separator");
    CHECK(strcmp(number_format(number_tidy(3 * 0.05)).text, "0.15") == 0, "tidy");
    CHECK(strcmp(number_format(-0.0).text, "0") == 0, "minus zero");
}

static void test_lengths(void)
{
    static const struct {
        const char *text;
        double mm;
        double microns;
    } cases[] = {
        { "2", 2, 2 },          { "50um", 0.05, 50 },     { "50 \u00b5m", 0.05, 50 },
        { "1in", 25.4, 25400 }, { "700nm", 0.0007, 0.7 }, { "0.047mm", 0.047, 47 },
    };
    struct length length;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK(length_parse(cases[i].text, &length) && length_in(length, UNIT_MM) == cases[i].mm
                  && length_in(length, UNIT_MICRON) == cases[i].microns,
              "%s", cases[i].text);
    }
    CHECK(!length_parse("2cm", &length) && !length_parse("mm", &length), "not lengths");
    enum unit unit;
    CHECK(unit_parse("um", &unit) && unit == UNIT_MICRON && !unit_parse("in", &unit), "units");
}

static void check_normalised(const char *saved, size_t size, const char *expected)
{
    struct bytes text = { 0 };
    struct error err;
    bytes_append(&text, saved, size);
    CHECK(text_normalise(&text, &err) == (expected != NULL), "%s", saved);
    if (expected)
        check_text(&text, expected);
    bytes_free(&text);
}

#define CHECK_NORMALISED(saved, expected) check_normalised(saved, sizeof(saved) - 1, expected)

static void test_text(void)
{
    CHECK_NORMALISED("\xef\xbb\xbfx\r\ny\rz\x1a", "x\ny\nz");
    CHECK_NORMALISED("\xff\xfex\0\xb5\0\r\0\n\0", "x\u00b5\n");
    CHECK_NORMALISED("\0x\0y\0z", "xyz");
    CHECK_NORMALISED("", "");
    CHECK_NORMALISED("xyz\0xyz", NULL);
    CHECK_NORMALISED("\xff\xfex\0y", NULL);

    struct bytes out = { 0 };
    text_append_printable(&out, "x\033\n\xff\u00b5\u00b5", 7);
    check_text(&out, "x???\u00b5");
    text_append_shell_word(&out, "x y");
    check_text(&out, "'x y'");
    text_append_shell_word(&out, "it's\n");
    check_text(&out, "$'it\\047s\\012'");
    CHECK(text_character_size("\xc0\x80") == 0 && text_character_size("\xed\xa0\x80") == 0,
          "overlong and surrogate");
    CHECK(text_edit_distance("kitten", "sitting") == 3, "distance");
    CHECK(text_has_extension("a.GOO", ".goo") && !text_has_extension("goo", ".goo"), "extension");
}

static void test_json(void)
{
    struct bytes out = { 0 };
    struct json json = { .out = &out };
    json_open_object(&json, NULL);
    json_string(&json, "a\"", "\\\n\xff");
    json_numbers(&json, "b", (const double[]){ 0.1 + 0.2, NAN }, 2);
    json_open_array(&json, "c");
    json_close_array(&json);
    json_bool(&json, "d", true);
    json_close_object(&json);
    check_text(&out, "{\n  \"a\\\"\": \"\\\\\\u000a\\ufffd\",\n  \"b\": [0.3, null],\n"
                     "  \"c\": [],\n  \"d\": true\n}\n");
}

static void check_file(const char *path, const char *expected)
{
    struct bytes content = { 0 };
    struct error err;
    CHECK_OK(input_read_all(path, 100, &content, &err), err);
    check_text(&content, expected);
}

static void write_file(const char *path, const char *text, bool commits)
{
    struct output *output = NULL;
    struct error err;
    CHECK_OK(output_open(&output, path, OUTPUT_STREAM, &err)
                 && output_write(output, text, strlen(text), &err) && output_flush(output, &err)
                 && (!commits || output_commit(output, &err)),
             err);
    output_free(output);
}

static void test_replacement(void)
{
    write_file("file", "abandoned", false);
    CHECK(access("file", F_OK) != 0, "a file without a commit");
    write_file("file", "old", true);
    write_file("file", "abandoned", false);
    check_file("file", "old");

    struct stat status;
    CHECK(chmod("file", 0640) == 0 && symlink("file", "link") == 0, "set-up");
    write_file("link", "new", true);
    check_file("file", "new");
    CHECK(stat("file", &status) == 0 && (status.st_mode & 0777) == 0640, "the mode is kept");
    CHECK(unlink("link") == 0 && unlink("file") == 0, "clean-up");
}

/* Pieces of all sizes cross the buffer's edge, and then the start is patched. */
static void test_pieces(void)
{
    uint64_t seed = 2;
    struct bytes expected = { 0 };
    struct bytes found = { 0 };
    struct output *output = NULL;
    struct error err;
    CHECK_OK(output_open(&output, "file", OUTPUT_WHOLE, &err), err);
    for (int piece = 0; piece < 60; piece++) {
        size_t start = expected.size;
        for (int left = random_int(&seed, 1, 1 << piece % 16); left > 0; left--)
            bytes_append_little_endian(&expected, random_next(&seed), 7);
        CHECK_OK(output_write(output, expected.data + start, expected.size - start, &err), err);
    }
    bytes_append_big_endian(&found, 0x010203, 3);
    expected.data[1] = 1;
    expected.data[2] = 2;
    expected.data[3] = 3;
    CHECK_OK(output_patch(output, 1, &found, &err) && output_commit(output, &err)
                 && input_read_all("file", expected.size, &found, &err),
             err);
    CHECK(found.size == expected.size && memcmp(found.data, expected.data, found.size) == 0,
          "the content");
    CHECK(!input_read_all("file", expected.size - 1, &found, &err), "beyond the limit");
    CHECK(unlink("file") == 0, "clean-up");
    output_free(output);
    bytes_free(&expected);
    bytes_free(&found);
}

int main(void)
{
    test_numbers_match_strtod();
    test_number_spellings();
    test_lengths();
    test_text();
    test_json();

    char folder[] = "/tmp/lithopipe-test-XXXXXX";
    CHECK(mkdtemp(folder) && chdir(folder) == 0, "no folder");
    test_replacement();
    test_pieces();
    CHECK(rmdir(folder) == 0, "a file was left behind in %s", folder);
    return 0;
}
