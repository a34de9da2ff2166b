/* Prusa's SL1 and SL1S: a zip of PNGs, chosen and ordered as the firmware does it. */
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "base/array.h"
#include "base/text.h"
#include "expose/frames.h"

#define LARGEST_MEMBER ((size_t)1 << 30)

enum {
    READ_SIZE = 1 << 16
};

struct archive {
    zip_t *zip;
    const char **images; /* the names, which libzip owns */
    size_t count;
    size_t capacity;
};

bool is_sl1(const struct bytes *content)
{
    return content->size >= 4 && memcmp(content->data, "PK\3\4", 4) == 0;
}

/* Reading on to the end makes libzip compare the checksum. */
static bool read_member(zip_t *zip, const char *name, struct bytes *content, struct error *err)
{
    zip_file_t *file = zip_fopen(zip, name, 0);
    if (!file)
        return FAIL(err, "%s: %s", name, zip_strerror(zip));
    bool ok = true;
    for (zip_int64_t count = 1; ok && count > 0;) {
        uint8_t *room = bytes_reserve(content, READ_SIZE);
        count = room ? zip_fread(file, room, READ_SIZE) : 0;
        content->size += MAX(count, 0);
        ok = bytes_check(content, err)
             && (count >= 0 || FAIL(err, "%s: %s", name, zip_file_strerror(file)))
             && (content->size <= LARGEST_MEMBER || FAIL(err, "%s is larger than 1 GiB", name));
    }
    zip_fclose(file);
    return ok;
}

static bool read_ini(zip_t *zip, const char *name, struct setting *settings, struct error *err)
{
    struct bytes text = { 0 };
    bool ok = read_member(zip, name, &text, err) && settings_read(&text, settings, err);
    bytes_free(&text);
    return ok;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool list_images(struct archive *archive, const char *prefix, struct error *err)
{
    zip_int64_t count = zip_get_num_entries(archive->zip, 0);
    for (zip_int64_t i = 0; i < count; i++) {
        const char *name = zip_get_name(archive->zip, i, 0);
        if (!name || strncmp(name, prefix, strlen(prefix)) != 0 || strchr(name, '/')
            || !text_has_extension(name, ".png"))
            continue;
        if (!ARRAY_RESERVE(archive->images, archive->capacity, archive->count + 1))
            return FAIL_MEMORY(err);
        archive->images[archive->count++] = name;
    }
    if (archive->count == 0)
        return FAIL(err, "it has no images whose names begin with its jobDir, '%s'", prefix);
    qsort(archive->images, archive->count, sizeof *archive->images, compare_names);
    return true;
}

static bool fetch_image(struct frames *frames, int index, struct bytes *coded, struct error *err)
{
    const struct archive *archive = frames->state;
    return read_member(archive->zip, archive->images[index], coded, err);
}

static void free_archive(void *state)
{
    struct archive *archive = state;
    if (archive->zip)
        zip_discard(archive->zip);
    free(archive->images);
    free(archive);
}

static bool compare_display(const struct frames *frames, zip_t *zip, struct error *err)
{
    const struct panel *panel = &frames->machine->mask.panel;
    struct setting settings[] = { { .key = "display_width" },       { .key = "display_height" },
                                  { .key = "display_mirror_x" },    { .key = "display_mirror_y" },
                                  { .key = "display_orientation" }, { 0 } };
    const double expected[] = { panel->size[0], panel->size[1], panel->mirrors[0],
                                panel->mirrors[1] };
    if (zip_name_locate(zip, "prusaslicer.ini", 0) < 0)
        return true;
    if (!read_ini(zip, "prusaslicer.ini", settings, err))
        return false;
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        frames_compare(frames, settings[i].key, setting_number(&settings[i]), expected[i]);
    const char *said = settings[COUNT_OF(expected)].value;
    const char *orientation = panel->is_portrait ? "portrait" : "landscape";
    if (*said && strcmp(said, orientation) != 0)
        report_warning(frames->reporter,
                       "%s: its display_orientation is %s, but the profile's is %s; the profile "
                       "is followed",
                       frames->name, said, orientation);
    return true;
}

static bool open_zip(struct archive *archive, const struct bytes *content, struct error *err)
{
    zip_error_t failure;
    zip_error_init(&failure);
    zip_source_t *source = zip_source_buffer_create(content->data, content->size, 0, &failure);
    archive->zip = source ? zip_open_from_source(source, ZIP_RDONLY, &failure) : NULL;
    if (!archive->zip) {
        zip_source_free(source);
        error_set(err, "the zip is damaged or cut short: %s", zip_error_strerror(&failure));
    }
    zip_error_fini(&failure);
    return archive->zip != NULL;
}

bool frames_open_sl1(struct frames *frames, const struct bytes *content, struct error *err)
{
    enum {
        PREFIX,
        LAYER,
        FIRST_LAYER,
        FAST,
        SLOW
    };
    struct setting config[] = { { .key = "jobDir" },           { .key = "layerHeight" },
                                { .key = "layerHeightFirst" }, { .key = "numFast" },
                                { .key = "numSlow" },          { 0 } };
    struct archive *archive = calloc(1, sizeof *archive);
    if (!archive)
        return FAIL_MEMORY(err);
    frames->state = archive;
    frames->free_state = free_archive;
    frames->fetch = fetch_image;
    frames->decode = frames_decode_png;
    if (!open_zip(archive, content, err))
        return false;
    if (zip_name_locate(archive->zip, "config.ini", 0) < 0)
        return FAIL(err, "is a zip with no config.ini, so not an SL1 job");
    if (!read_ini(archive->zip, "config.ini", config, err)
        || !list_images(archive, config[PREFIX].value, err))
        return false;

    double count = setting_number(&config[FAST]) + setting_number(&config[SLOW]);
    if (count != (double)archive->count)
        return FAIL(err, "it has %zu images, but config.ini has numFast = %s and numSlow = %s",
                    archive->count, config[FAST].value, config[SLOW].value);
    double layer = setting_number(&config[LAYER]);
    double first_layer = *config[FIRST_LAYER].value ? setting_number(&config[FIRST_LAYER]) : layer;
    return frames_set_layers(frames, count, first_layer, layer, err)
           && compare_display(frames, archive->zip, err);
}
