#include "distance/shelf.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/scratch.h"

bool shelf_put(struct shelf *shelf, const struct bytes *content, struct parcel *parcel,
               struct error *err)
{
    *parcel = (struct parcel){ 0 };
    if (!bytes_check(content, err))
        return false;
    if (content->size == 0)
        return true;
    parcel->data = content->size <= shelf->room ? malloc(content->size) : NULL;
    if (parcel->data) {
        memcpy(parcel->data, content->data, content->size);
        parcel->size = content->size;
        shelf->room -= content->size;
        return true;
    }
    if (!shelf->has_file && !scratch_open(&shelf->descriptor, err))
        return false;
    shelf->has_file = true;
    if (!file_write_at(shelf->descriptor, content->data, content->size, shelf->file_size))
        return FAIL_IN(err, "scratch file", "%s; set TMPDIR to a folder with more room",
                       strerror(errno));
    parcel->offset = shelf->file_size;
    parcel->size = content->size;
    shelf->file_size += content->size;
    return true;
}

bool shelf_get(const struct shelf *shelf, const struct parcel *parcel, struct bytes *buffer,
               const void **data, struct error *err)
{
    *data = parcel->data;
    if (parcel->data)
        return true;
    bytes_clear(buffer);
    uint8_t *content = bytes_reserve(buffer, parcel->size);
    *data = content;
    if (!content)
        return FAIL_MEMORY(err);
    return file_read_at(shelf->descriptor, content, parcel->size, parcel->offset)
           || FAIL_IN(err, "scratch file", "%s", strerror(errno));
}

void shelf_drop(struct shelf *shelf, struct parcel *parcel)
{
    if (parcel->data)
        shelf->room += parcel->size;
    else if (parcel->size > 0) /* gives the disk its blocks back, where the file system can */
        (void)fallocate(shelf->descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                        (off_t)parcel->offset, (off_t)parcel->size);
    free(parcel->data);
    *parcel = (struct parcel){ 0 };
}

void shelf_close(struct shelf *shelf)
{
    if (shelf->has_file)
        close(shelf->descriptor);
    shelf->has_file = false;
}
