/* The CSV reader: forms that must read alike, and forms that must be refused. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/array.h"
#include "base/csv.h"
#include "check.h"

static const struct csv_column columns[] = {
    { .name = "x" },
    { .name = "y" },
    { .name = "note", .is_optional = true },
    { 0 },
};

/* The content comes as standard input. */
static bool open_text(struct csv **csv, const char *content, struct error *err)
{
    int file = memfd_create("table", 0);
    CHECK(file >= 0 && write(file, content, strlen(content)) == (ssize_t)strlen(content), "write");
    CHECK(lseek(file, 0, SEEK_SET) == 0 && dup2(file, STDIN_FILENO) >= 0, "redirect");
    if (file != STDIN_FILENO)
        close(file);
    return csv_open(csv, "-", columns, err);
}

/* Appends "x y " for each row. */
static bool read_all(const char *content, struct bytes *out, struct error *err)
{
    struct csv *csv;
    bool is_end = false;
    bool ok = open_text(&csv, content, err) && csv_next(csv, &is_end, err);
    while (ok && !is_end) {
        double x = 0;
        double y = 0;
        ok = csv_number(csv, 0, &x, err) && csv_number(csv, 1, &y, err)
             && csv_next(csv, &is_end, err);
        bytes_printf(out, "%.12g %.12g ", x, y);
    }
    csv_free(csv);
    return ok;
}

static void check_reads(const char *content, const char *expected)
{
    struct bytes read = { 0 };
    struct error err;
    CHECK(read_all(content, &read, &err), "%s: %s", content, err.message);
    CHECK(strcmp(bytes_text(&read), expected) == 0, "%s: %s", content, bytes_text(&read));
    bytes_free(&read);
}

static void test_forms_read_alike(void)
{
    static const char *const forms[] = {
        "x,y\n1.5,-2\n3,4.25\n",
        "\ufeffx,y\r\n1.5,-2\r\n3,4.25",
        "x\ty\r1,5\t-2\r3\t4,25\r",
        "sep=;\nx;y\n1,5;\u22122\n3;4,25\n",
        "\"sep=:\"\nx:y\n1.5:-2\n3:4.25\n",
        "x;y\n-;-\n1,5;-2\n3;4,25\n",
        "x|y\n1.5|-2\n3|4.25\n",
        "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"3\" , \"4,25\"\n",
        "Run 3, x and y;;\n;;\nY;X;\n-2;1,5;\n;;\n\n4,25;3;\n;;\n",
        "\"A title, never closed\nx,y\n1.5,-2\n3,4.25\n",
        "# x,y\nx,y\n# it's 5\" off\n1.5,-2\n\"# a, b\",\n#9,9\n3,4.25\n",
        "# x,y\n1.5,-2\n3,4.25\n",
        " X (mm) , y[mm]\n 1.5 ,\t-2\u00a0\n+3,425e-2\n",
        "x_mm,\"y\n(mm)\",x_error\n1.5,-2,9\n3,4.25,9\n",
        ",id,x,y,Note\n,7,1.5,-2,\"two\nlines, \"\"quoted\"\"\"\n,8,3,4.25\n",
        "x,y\n1.5,-2,,\n3,4.25,\n",
        "x,y,\n1.5,-2,again\n3,4.25,\n",
        "x;y;remark, if any\n1,5;-2;a, b\n3;4,25;\n",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        check_reads(forms[i], "1.5 -2 3 4.25 ");
}

static void test_thousands_marks(void)
{
    check_reads("x,y\n1.234,5\n", "1.234 5 ");
    check_reads("x;y\n1,234;5\n", "1.234 5 ");
    check_reads("x;y\n1.234;0.125\n", "1.234 0.125 ");
    check_reads("x\ty\n1,234\t2047,125\n", "1.234 2047.125 ");
    check_reads("x;y\n1.234;2.047,5\n", "1234 2047.5 ");
    check_reads("x,y\n\"1,234\",\"-1,234,567\"\n", "1234 -1234567 ");
    check_reads("x;y\n1\u202f234,5;1'234.5\n", "1234.5 1234.5 ");
}

static void test_refusals(void)
{
    static const char *const cases[][2] = {
        { "", "standard input: is empty" },
        { "PK\3\4", "save the sheet as CSV" },
        { "1,2\n", "has no header; put a row that names the columns x,y" },
        { "title\nx,z\n", "line 2: the header has no column 'y'" },
        { "x (mm),y,X (px)\n", "line 1: two columns are named 'x'" },
        { "x,y\n1,5,2,5\n", "line 2: has 4 fields, but the header names 2; if the numbers" },
        { "x,y,,\n1,5,2,5\n", "has 4 fields" },
        { "x,y,note\n1,5,2,\n", "has 4 fields" },
        { "x,y,note\n1,5,2,good\n", "has 4 fields" },
        { "x;y\n1;2;3\n", "has 3 fields" },
        { "x,y\n\"1,234\",5\n", "line 2: x '1,234' could be 1.234 or 1234" },
        { "x;y\n1.234;5\n", "could be 1.234 or 1234" },
        { "x;y\n1.234;2,5\n", "could be 1.234 or 1234" },
        { "x;y\n1,234;2.5\n", "could be 1.234 or 1234" },
        { "x\ty\n1,234\t5\n", "could be 1.234 or 1234" },
        { "x;y\n1.23,5;1\n", "x '1.23,5' is not a number" },
        { "x;y\n1 2;1\n", "is not a number" },
        { "x,y\nnan,1\n", "is not a number" },
        { "x,y\n1e999,1\n", "is not a number" },
        { "x,y\n#DIV/0!,1\n", "x '#DIV/0!' is not a number" },
        { "x,y\n#N/A,1\n", "is not a number" },
        { "x,y,note\n1,2,\"a\nb\"\n\n3\n", "line 5: y is empty" },
        { "x,y,note\n1,2,\"a\n3,4,b\n", "line 2: a quote is never closed" },
        { "x,y\n\"1\"2,3\n", "text follows a closing quote" },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct bytes read = { 0 };
        struct error err;
        CHECK(!read_all(cases[i][0], &read, &err), "%s", cases[i][0]);
        CHECK(strstr(err.message, cases[i][1]), "%s: %s", cases[i][0], err.message);
        bytes_free(&read);
    }
}

static void test_units(void)
{
    struct csv *csv;
    struct error err;
    CHECK_OK(open_text(&csv, "x (um);y / mm\n", &err), err);
    CHECK(strcmp(csv_unit(csv, 0), "um") == 0 && strcmp(csv_unit(csv, 1), "mm") == 0, "units");
    CHECK(*csv_unit(csv, 2) == '\0', "a column that is absent");
    csv_free(csv);
    CHECK_OK(open_text(&csv, "y,x\n-,[um]\n", &err), err);
    CHECK(strcmp(csv_unit(csv, 0), "um") == 0 && *csv_unit(csv, 1) == '\0', "a row of units");
    csv_free(csv);
}

static void test_text_stays_text(void)
{
    static const char *const pieces[] = { "=", "+", "-", "@",  "#", "'", "\"",
                                          ",", ";", " ", "\n", "a", "1", "\u00e0" };
    uint64_t seed = 1;
    for (int trial = 0; trial < 3000; trial++) {
        struct bytes text = { 0 };
        struct bytes table = { 0 };
        for (int i = random_int(&seed, 0, 4); i > 0; i--)
            bytes_append_text(&text, pieces[random_int(&seed, 0, COUNT_OF(pieces) - 1)]);
        bytes_append_text(&text, trial % 2 ? "z" : "\u00e0");
        bytes_append_text(&table, "note,x,y\n");
        size_t start = table.size;
        csv_append_text(&table, bytes_text(&text));
        bytes_append_text(&table, ",1,2\n");
        const char *field = bytes_text(&table) + start;
        CHECK(!strchr("=+-@", field[*field == '"']), "a formula: %s", field);

        struct csv *csv;
        struct error err;
        bool is_end;
        CHECK_OK(open_text(&csv, bytes_text(&table), &err) && csv_next(csv, &is_end, &err), err);
        CHECK(!is_end && strcmp(csv_text(csv, 2), bytes_text(&text)) == 0, "%s", field);
        csv_free(csv);
        bytes_free(&text);
        bytes_free(&table);
    }
}

int main(void)
{
    test_forms_read_alike();
    test_thousands_marks();
    test_refusals();
    test_units();
    test_text_stays_text();
    return 0;
}
