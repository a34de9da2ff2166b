/*
 * A sinogram as a printer's light. It comes slice by slice and is shown angle by angle, so the lit
 * part of each row waits in a scratch file.
 */
#ifndef LITHOPIPE_FRAMES_LIGHT_H
#define LITHOPIPE_FRAMES_LIGHT_H

#include "frames/film.h"
#include "frames/greys.h"
#include "stack/reader.h"
#include "stack/sinogram.h"

/* From the first up to the end, which is left out. Empty if they are equal. */
struct range {
    int first;
    int end;
};

struct stored_row {
    uint64_t offset;
    struct range columns;
};

/* Zero-initialise it, and free it whatever happens. Lengths are in mm. */
struct light {
    struct stack_reader *reader;
    struct page first_page; /* read for its keys, and not yet stored */
    struct sinogram keys;   /* in the stack's unit */
    double u0;
    double du;
    double dz;
    double bottom; /* of slice 0, from the part's middle */
    int frames;
    bool is_half_turn; /* the other half is its mirror image */
    bool runs_backwards;
    struct axial_exposure exposure;
    struct grey_table *greys;

    /* Filled by light_store. */
    bool holds_greys; /* as bytes; else the values, as floats */
    int slices;
    struct range *lit; /* for each slice, the columns that are above grey 0 at some angle */
    struct range all_lit;
    struct stored_row *rows; /* slice by slice */
    size_t lit_capacity;
    size_t row_capacity;
    int spool;
    bool has_spool;
    uint64_t spool_size;
};

/* Which row of the sinogram a frame shows, and whether at -u. */
struct view {
    int angle;
    bool is_mirrored;
};

/* Refuses a stack that is not a whole sinogram of light over half a turn or a whole one. */
bool light_open(struct light *light, const char *path, const struct axial_printer *printer,
                struct error *err);

struct view light_view(const struct light *light, int frame);

/* Copies what a row has in `wanted` to `cells`, which stands for those columns and starts dark. */
bool light_load(const struct light *light, int slice, int angle, struct range wanted, void *cells,
                struct error *err);

/* The distance from the axis to the middle of the farthest lit column. */
double light_reach(const struct light *light);

/* All of a film but what it shows. */
struct film light_film(const struct light *light, const struct axial_printer *printer);

void light_free(struct light *light);

#endif
