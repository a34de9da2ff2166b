/* What the user asks of texturize. Lengths are still as typed. */
#ifndef LITHOPIPE_TEXTURE_REQUEST_H
#define LITHOPIPE_TEXTURE_REQUEST_H

#include "base/length.h"
#include "machine/profile.h"

enum {
    TEXTURE_MOST_CHOICES = 64 /* of boxes, and of directions */
};

struct texture_request {
    const struct profile_request *machine;
    struct length width;

    int type; /* an enum texture_type, or -1 */
    const char *shape_path;
    struct length length[2]; /* at the field's low end and its high one, as is the spacing */
    struct length spacing[2];
    double angle;
    struct length depth;
    int seed;

    struct length boxes[TEXTURE_MOST_CHOICES][6];
    int box_count;
    double facings[TEXTURE_MOST_CHOICES][3]; /* of length 1 */
    int facing_count;
    double within;
    const char *inside_path;
    bool is_inverted;
    double least_slope;

    const char *field_path;
    double range[2]; /* NAN for what the field holds on the surface */

    struct length gap;
    struct length collapse;
    struct length clearance;

    const char *save_path;
    const char *load_path;
    bool skips_strays;
};

/* The request when no option is given. */
struct texture_request texture_defaults(void);

/* These take "X0,Y0,Z0,X1,Y1,Z1", "X,Y,Z" or an axis such as "-y", and "LOW,HIGH". */
bool texture_parse_box(const char *text, void *request, struct error *err);
bool texture_parse_facing(const char *text, void *request, struct error *err);
bool texture_parse_range(const char *text, void *request, struct error *err);

/* Refuses, as misuse, options that are missing or do not go together. */
bool texture_request_check(const struct texture_request *request, const char *input_path,
                           struct error *err);

#endif
