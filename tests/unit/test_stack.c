/* Stacks come back as they were written, and one that is cut at any byte fails. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/input.h"
#include "base/scratch.h"
#include "check.h"
#include "stack/packing.h"
#include "stack/reader.h"
#include "stack/writer.h"

enum {
    PAGES = 3,
    WIDTH = 21,
    HEIGHT = 4,
    PATH_SIZE = 64
};

struct recipe {
    enum page_kind kind;
    enum packing packing;
    int most_pages;
    double page_size; /* a huge one makes BigTIFF */
};

/* The same page for the same arguments. The second is noise, and the others have long runs. */
static void make_page(enum page_kind kind, int index, struct page *page)
{
    uint64_t seed = (uint64_t)index;
    struct error err;
    const struct layer layer = {
        kind, UNIT_MICRON, { -1e6 / 3, 0.7, 0.1, 1.0 / 3, WIDTH, HEIGHT }, 0.1 * index, 0.1
    };
    CHECK_OK(page_reset(page, &layer, &err), err);
    bytes_printf(&page->keys, "index=%d\n", index);
    for (int y = 0; y < HEIGHT; y++) {
        uint8_t row[WIDTH];
        for (int x = 0; x < WIDTH; x++) {
            int value = index == 1 ? random_int(&seed, 0, 255) : 200 * (x > y + index);
            row[x] = (uint8_t)(kind == KIND_GREY ? value : SOLID * (value > 127));
            if (!kind_has_runs(kind))
                page->values[y * WIDTH + x] = (float)value / 7;
        }
        CHECK(!kind_has_runs(kind) || runs_add_pixels(&page->runs, row), "no memory");
    }
    for (int i = 0; kind == KIND_LDNI && i < index; i++) {
        const struct surface_sample sample = { 2, (float)i, 3, 0.01F, { 0, 0.6F, -0.8F } };
        CHECK_OK(page_add_sample(page, &sample, &err), err);
    }
}

static bool same(const void *a, const void *b, size_t size)
{
    return size == 0 || memcmp(a, b, size) == 0;
}

static void check_page(const struct page *page, enum page_kind kind)
{
    struct page made = { 0 };
    make_page(kind, page->number - 1, &made);
    CHECK(same(&page->layer, &made.layer, sizeof made.layer), "layer");
    CHECK(page->keys.size == made.keys.size
              && same(page->keys.data, made.keys.data, made.keys.size),
          "keys");
    CHECK(page->sample_count == made.sample_count
              && same(page->samples, made.samples, made.sample_count * sizeof *made.samples),
          "samples");
    if (kind_has_runs(kind))
        CHECK(same(page->runs.row_starts, made.runs.row_starts, (HEIGHT + 1) * sizeof(size_t))
                  && same(page->runs.steps, made.runs.steps, 4 * runs_step_count(&made.runs)),
              "runs");
    else
        CHECK(same(page->values, made.values, sizeof(float) * WIDTH * HEIGHT), "values");
    page_free(&made);
}

static const char *path_of(int descriptor, char path[PATH_SIZE])
{
    snprintf(path, PATH_SIZE, "/dev/fd/%d", descriptor);
    return path;
}

/* The stacks are small enough to wait in a pipe's buffer. */
static void write_stack(const struct recipe *recipe, bool commits, struct bytes *stream)
{
    int ends[2];
    char path[PATH_SIZE];
    CHECK(pipe(ends) == 0, "no pipe");
    const struct destination destination = { .path = path_of(ends[1], path), .command = "a test" };
    const struct stack_header header = { .bounds = { { 0, 1, 2 }, { 3, 4, 5 } },
                                         .most_pages = recipe->most_pages };
    struct stack_writer *writer = NULL;
    struct page page = { 0 };
    struct error err;
    CHECK_OK(stack_create(&writer, &destination, &header, &err), err);
    stack_expect_page_size(writer, recipe->page_size);
    for (int i = 0; i < PAGES; i++) {
        make_page(recipe->kind, i, &page);
        CHECK_OK(page_pack_as(&page, recipe->packing, &err)
                     && stack_write_packed(writer, &page, &err),
                 err);
    }
    CHECK_OK(!commits || stack_commit(writer, &err), err);
    stack_writer_free(writer);
    page_free(&page);
    close(ends[1]);
    CHECK_OK(input_read_all(path_of(ends[0], path), 1 << 20, stream, &err), err);
    close(ends[0]);
}

static bool reads_to_end(const uint8_t *data, size_t size, enum page_kind kind, bool by_pipe,
                         bool skips)
{
    int ends[2];
    if (by_pipe) {
        CHECK(pipe(ends) == 0, "no pipe");
    } else {
        ends[0] = memfd_create("stack", 0);
        ends[1] = dup(ends[0]);
    }
    CHECK(file_write(ends[1], data, size) && close(ends[1]) == 0, "cannot write");

    char path[PATH_SIZE];
    struct stack_reader *reader = NULL;
    struct page page = { 0 };
    struct error err;
    bool is_end = false;
    bool ok = stack_open(&reader, path_of(ends[0], path), &err);
    while (ok && (ok = (skips ? stack_skip : stack_read)(reader, &page, &is_end, &err))
           && !is_end) {
        if (!skips)
            check_page(&page, kind);
    }
    if (ok)
        CHECK(page.number == PAGES && stack_header(reader)->bounds.high[2] == 5, "the header");
    else
        CHECK(size < 4 || strstr(err.message, "cut short"), "at %zu: %s", size, err.message);
    stack_reader_free(reader);
    page_free(&page);
    close(ends[0]);
    return ok;
}

static void test_recipe(const struct recipe *recipe)
{
    struct bytes stream = { 0 };
    write_stack(recipe, true, &stream);
    bool is_big = recipe->page_size > 1e9 || recipe->kind == KIND_LDNI;
    CHECK(memchr(stream.data, is_big ? 43 : 42, 4), "the TIFF version");
    for (size_t size = 0; size <= stream.size; size++) {
        bool is_whole = size == stream.size;
        CHECK(reads_to_end(stream.data, size, recipe->kind, true, false) == is_whole
                  && reads_to_end(stream.data, size, recipe->kind, false, false) == is_whole
                  && reads_to_end(stream.data, size, recipe->kind, size % 2, true) == is_whole,
              "%s, %zu of %zu bytes", page_kind_names[recipe->kind], size, stream.size);
    }
    write_stack(recipe, false, &stream);
    CHECK(!reads_to_end(stream.data, stream.size, recipe->kind, true, false), "no commit");
    bytes_free(&stream);
}

static void test_grids(void)
{
    struct error err;
    struct grid grid = { 0.3, 0.9, 0.1, 0.3, 4, 2 };
    const struct grid other = { -0.2, 0.6, 0.1, 0.3, 2, 5 };
    const struct grid both = { -0.2, 0.9, 0.1, 0.3, 9, 6 };
    CHECK(grid_unite(&grid, &other, &err) && same(&grid, &both, sizeof grid), "united");
    CHECK(!grid_unite(&grid, &(struct grid){ 0.35, 0.9, 0.1, 0.3, 4, 2 }, &err), "shifted");
    CHECK(!grid_unite(&grid, &(struct grid){ 0.3, 0.9, 0.10001, 0.3, 400, 2 }, &err), "drifting");
    CHECK(!grid_unite(&grid, &(struct grid){ 1e12, 0.9, 0.1, 0.3, 4, 2 }, &err), "far off");
}

int main(void)
{
    test_recipe(&(struct recipe){ KIND_MASK, PACKING_PACKBITS, PAGES, 0 });
    test_recipe(&(struct recipe){ KIND_GREY, PACKING_PACKBITS, PAGES + 1, 1e10 });
    test_recipe(&(struct recipe){ KIND_GREY, PACKING_DEFLATE, PAGES, 0 });
    test_recipe(&(struct recipe){ KIND_FIELD, PACKING_NONE, 100, 0 });
    test_recipe(&(struct recipe){ KIND_LDNI, PACKING_PACKBITS, PAGES, 0 });
    test_grids();
    return 0;
}
