#include "import/listing.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"

#define DIGITS "0123456789"

/* Compares the next numbers of two names by value, and moves past them. */
static int compare_numbers(const char **a, const char **b)
{
    *a += strspn(*a, "0");
    *b += strspn(*b, "0");
    size_t a_size = strspn(*a, DIGITS);
    size_t b_size = strspn(*b, DIGITS);
    int order = a_size != b_size ? (a_size > b_size ? 1 : -1) : strncmp(*a, *b, a_size);
    *a += a_size;
    *b += b_size;
    return order;
}

/* With `ignores_numbers`, 0 means that two names differ in nothing else. */
static int compare_names(const char *a, const char *b, bool ignores_numbers)
{
    while (*a || *b) {
        bool are_numbers = isdigit((unsigned char)*a) && isdigit((unsigned char)*b);
        int order = are_numbers ? compare_numbers(&a, &b)
                                : tolower((unsigned char)*a++) - tolower((unsigned char)*b++);
        if (order != 0 && !(are_numbers && ignores_numbers))
            return order;
    }
    return 0;
}

static int compare_paths(const void *a, const void *b)
{
    return compare_names(*(char *const *)a, *(char *const *)b, false);
}

/* By how much the one number that differs goes up, or -1 if several differ. */
static double step_between(const char *a, const char *b)
{
    double step = 0;
    while (*(a += strcspn(a, DIGITS)) && *(b += strcspn(b, DIGITS))) {
        char *a_end = NULL;
        char *b_end = NULL;
        double change = (double)strtoull(b, &b_end, 10) - (double)strtoull(a, &a_end, 10);
        if (change != 0 && step != 0)
            return -1;
        step += change;
        a = a_end;
        b = b_end;
    }
    return step;
}

static bool check_series(char *const *paths, size_t count, struct error *err)
{
    double least = -1;
    for (size_t i = 1; i < count; i++) {
        double step = step_between(paths[i - 1], paths[i]);
        if (compare_names(paths[i - 1], paths[i], true) != 0 || step == 0)
            return FAIL(err,
                        "%s and %s are not slices of one series; move one away, or name the files "
                        "in their order",
                        strrchr(paths[i - 1], '/') + 1, strrchr(paths[i], '/') + 1);
        if (step < 0)
            return true; /* such as heights with a decimal point */
        least = i == 1 ? step : MIN(least, step);
    }
    for (size_t i = 1; i < count; i++) {
        if (step_between(paths[i - 1], paths[i]) >= 2 * least)
            return FAIL(
                err, "a slice is missing between %s and %s; if not, name the files in their order",
                strrchr(paths[i - 1], '/') + 1, strrchr(paths[i], '/') + 1);
    }
    return true;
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
    qsort(listing->paths + first, listing->count - first, sizeof *listing->paths, compare_paths);
    return check_series(listing->paths + first, listing->count - first, err);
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
            && compare_paths(&paths[i - 1], &paths[i]) > 0) {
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
