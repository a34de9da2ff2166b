/* Keeps parcels of bytes in memory while they fit, and in a scratch file beyond that. */
#ifndef LITHOPIPE_DISTANCE_SHELF_H
#define LITHOPIPE_DISTANCE_SHELF_H

#include "base/bytes.h"

/* Set `room` and leave the rest zero. */
struct shelf {
    size_t room; /* the bytes of memory still free */
    bool has_file;
    int descriptor;
    uint64_t file_size;
};

/* A zeroed parcel is empty. */
struct parcel {
    void *data; /* NULL if it is in the file */
    uint64_t offset;
    size_t size;
};

bool shelf_put(struct shelf *shelf, const struct bytes *content, struct parcel *parcel,
               struct error *err);

/* Points *data at the content, which lasts until the parcel is dropped or the buffer is used. */
bool shelf_get(const struct shelf *shelf, const struct parcel *parcel, struct bytes *buffer,
               const void **data, struct error *err);

/* Leaves the parcel empty. Drop every parcel before closing the shelf. */
void shelf_drop(struct shelf *shelf, struct parcel *parcel);
void shelf_close(struct shelf *shelf);

#endif
