#include "import/listing.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"

#define DIGITS "0123456789"

/* A gap doubles a step, but heights that were rounded for a name have uneven steps too. */
#define LEAST_GAP 1.75

/* A folder's files. The point in z0.25 is a decimal one, but that in part2.10 is not. */
struct series {
    char **paths;
    size_t count;
    bool has_decimals;
};

/* Moves past it. A long double keeps all the digits of a date and time. */
static long double take_number(const char **at, bool has_decimals)
{
    long double value = 0;
    for (; isdigit((unsigned char)**at); ++*at)
        value = 10 * value + (**at - '0');
    if (!has_decimals || **at != '.' || !isdigit((unsigned char)(*at)[1]))
        return value;
    long double weight = 1;
    for (++*at; isdigit((unsigned char)**at); ++*at) {
        weight /= 10;
        value += weight * (**at - '0');
    }
    return value;
}

/* With `ignores_numbers`, 0 means that two names differ in nothing else. */
static int compare_names(const char *a, const char *b, bool has_decimals, bool ignores_numbers)
{
    while (*a || *b) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            long double excess = take_number(&a, has_decimals) - take_number(&b, has_decimals);
            if (excess != 0 && !ignores_numbers)
                return excess > 0 ? 1 : -1;
        } else {
            int order = tolower((unsigned char)*a++) - tolower((unsigned char)*b++);
            if (order != 0)
                return order;
        }
    }
    return 0;
}

static int compare_paths(const void *a, const void *b, void *context)
{
    const struct series *series = context;
    return compare_names(*(char *const *)a, *(char *const *)b, series->has_decimals, false);
}

static const char *name_of(const struct series *series, size_t file)
{
    return strrchr(series->paths[file], '/') + 1;
}

/* One of the numbers in a file's name, counted from 0; -1 if it has no more. */
static long double number_of(const struct series *series, size_t file, int place)
{
    const char *at = name_of(series, file);
    long double value = -1;
    for (int i = 0; i <= place; i++) {
        at += strcspn(at, DIGITS);
        value = *at ? take_number(&at, series->has_decimals) : -1;
    }
    return value;
}

static long double step_to(const struct series *series, size_t file, int place)
{
    return number_of(series, file, place) - number_of(series, file - 1, place);
}

static bool refuse_stranger(const struct series *series, size_t file, struct error *err)
{
    return FAIL(err,
                "%s and %s are not slices of one series; move one away, or name the files in "
                "their order",
                name_of(series, file - 1), name_of(series, file));
}

/* The dash in z=-2 or z_-2 is a sign, but that in z-2 or 1-2 may only part the words. */
static bool is_negative(const struct series *series, size_t file, int place)
{
    const char *at = name_of(series, file);
    bool has_sign = false;
    for (int i = 0; i <= place; i++) {
        at += strcspn(at, DIGITS);
        if (at[-1] != '.') /* decimals have the sign of their whole part */
            has_sign = at[-1] == '-' && strchr("/=_ ", at[-2]);
        take_number(&at, series->has_decimals);
    }
    return has_sign;
}

static bool check_counter(const struct series *series, int place, struct error *err)
{
    if (is_negative(series, 1, place))
        return FAIL(err, "the number in %s looks negative; name the files in their order",
                    name_of(series, 1));
    long double least = step_to(series, 1, place);
    for (size_t i = 1; i < series->count; i++) {
        least = fminl(least, step_to(series, i, place));
        if (least <= 0)
            return refuse_stranger(series, i, err);
    }
    for (size_t i = 1; i < series->count; i++) {
        if (step_to(series, i, place) > LEAST_GAP * least)
            return FAIL(
                err, "a slice is missing between %s and %s; if not, name the files in their order",
                name_of(series, i - 1), name_of(series, i));
    }
    return true;
}

/* One of the numbers must count the slices. None does where channels or times are mixed in. */
static bool sort_series(struct series *series, struct error *err)
{
    qsort_r(series->paths, series->count, sizeof *series->paths, compare_paths, series);
    for (size_t i = 1; i < series->count; i++) {
        if (compare_names(series->paths[i - 1], series->paths[i], series->has_decimals, true) != 0)
            return refuse_stranger(series, i, err);
    }
    bool has_tried = false;
    for (int place = 0; number_of(series, 0, place) >= 0; place++) {
        struct error later;
        if (number_of(series, 0, place) == number_of(series, series->count - 1, place))
            continue;
        if (check_counter(series, place, has_tried ? &later : err))
            return true;
        has_tried = true;
    }
    return series->count == 1 || (!has_tried && refuse_stranger(series, 1, err));
}

static bool add_path(struct listing *listing, const char *folder, const char *name,
                     struct error *err)
{
    struct bytes path = { 0 };
    bytes_printf(&path, "%s%s%s", folder, *folder && folder[strlen(folder) - 1] != '/' ? "/" : "",
                 name);
    if (path.failed || !ARRAY_RESERVE(listing->paths, listing->capacity, listing->count + 1)) {
        bytes_free(&path);
        return FAIL_MEMORY(err);
    }
    listing->paths[listing->count++] = (char *)path.data;
    return true;
}

static bool is_image(const char *name)
{
    return name[0] != '.'
           && (text_has_extension(name, ".png") || text_has_extension(name, ".tif")
               || text_has_extension(name, ".tiff"));
}

static bool add_folder(struct listing *listing, const char *path, struct error *err)
{
    DIR *folder = opendir(path);
    if (!folder)
        return FAIL(err, "%s", strerror(errno));
    size_t first = listing->count;
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));)
        ok = !is_image(entry->d_name) || add_path(listing, path, entry->d_name, err);
    closedir(folder);
    if (!ok)
        return false;
    if (listing->count == first)
        return FAIL(err, "has no PNG or TIFF files");
    struct series heights = { listing->paths + first, listing->count - first, true };
    struct series counted = { heights.paths, heights.count, false };
    struct error ignored;
    return sort_series(&heights, err) || sort_series(&counted, &ignored);
}

bool listing_make(struct listing *listing, const char *const *paths, int path_count,
                  const struct reporter *reporter, struct error *err)
{
    bool has_warned = false;
    for (int i = 0; i < path_count; i++) {
        if (!(input_is_folder(paths[i]) ? add_folder(listing, paths[i], err)
                                        : add_path(listing, "", paths[i], err))) {
            error_name_file(err, paths[i]);
            return false;
        }

        /* That is how a shell sorts 10 before 2. */
        if (i > 0 && !has_warned && strcmp(paths[i - 1], paths[i]) < 0
            && compare_names(paths[i - 1], paths[i], false, false) > 0) {
            report_warning(reporter,
                           "%s comes before %s; to sort them by number, name their folder",
                           paths[i - 1], paths[i]);
            has_warned = true;
        }
    }
    return true;
}

void listing_free(struct listing *listing)
{
    for (size_t i = 0; i < listing->count; i++)
        free(listing->paths[i]);
    free(listing->paths);
}
