#include "stack/tiffclient.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static int catch_error(TIFF *tiff, void *handle, const char *module, const char *format,
                       va_list arguments) __attribute__((format(printf, 4, 0)));

static int catch_error(TIFF *tiff, void *handle, const char *module, const char *format,
                       va_list arguments)
{
    (void)tiff;
    (void)module;
    char cause[400];
    struct error err;
    vsnprintf(cause, sizeof cause, format, arguments);
    error_set(&err, "the TIFF data is damaged (%s)", cause);
    tiff_client_fail(handle, &err);
    return 1;
}

static int sift_warning(TIFF *tiff, void *handle, const char *module, const char *format,
                        va_list arguments) __attribute__((format(printf, 4, 0)));

/*
 * The JPEG and fax decoders only warn of damage, and make up the pixels. Other warnings are of odd
 * tags, or of a chain of pages that loops, which then fails the read anyway.
 */
static int sift_warning(TIFF *tiff, void *handle, const char *module, const char *format,
                        va_list arguments)
{
    bool is_damage =
        module && (strcmp(module, "JPEGLib") == 0 || strncmp(module, "Fax", strlen("Fax")) == 0);
    return is_damage ? catch_error(tiff, handle, module, format, arguments) : 1;
}

static toff_t seek(thandle_t handle, toff_t offset, int whence)
{
    struct tiff_client *client = handle;
    if (whence == SEEK_CUR)
        offset += client->position;
    if (whence == SEEK_END)
        offset += client->size(handle);
    client->position = offset;
    return offset;
}

static int close_nothing(thandle_t handle)
{
    (void)handle;
    return 0;
}

TIFF *tiff_client_open(struct tiff_client *client, const char *mode, TIFFReadWriteProc read,
                       TIFFReadWriteProc write, TIFFSizeProc size)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    client->position = 0;
    client->size = size;
    TIFFOpenOptionsSetErrorHandlerExtR(options, catch_error, client);
    TIFFOpenOptionsSetWarningHandlerExtR(options, sift_warning, client);
    TIFF *tiff = TIFFClientOpenExt("stack", mode, client, read, write, seek, close_nothing, size,
                                   NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

unsigned tiff_short_field(TIFF *tiff, uint32_t tag, unsigned otherwise)
{
    uint16_t value = 0;
    return TIFFGetField(tiff, tag, &value) ? value : otherwise;
}

tmsize_t tiff_client_fail(struct tiff_client *client, const struct error *err)
{
    if (!client->has_failed)
        client->failure = *err;
    client->has_failed = true;
    return 0;
}

bool tiff_client_check(const struct tiff_client *client, bool libtiff_ok, struct error *err)
{
    if (client->has_failed) {
        *err = client->failure;
        return false;
    }
    return libtiff_ok
           || (errno == ENOMEM ? FAIL_MEMORY(err) : FAIL(err, "the TIFF data is damaged"));
}
