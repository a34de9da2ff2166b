/* A voxel, beam or nozzle: as a profile describes it, and as a carved page names it. */
#ifndef LITHOPIPE_MACHINE_TOOL_H
#define LITHOPIPE_MACHINE_TOOL_H

#include "machine/profile.h"
#include "stack/page.h"

enum {
    MOST_TOOLS = 16
};

enum tool_shape {
    SHAPE_CYLINDER,
    SHAPE_ELLIPSOID
};

/* In the order of enum tool_shape, with NULL after them. */
extern const char *const tool_shape_names[];

enum tool_kind {
    TOOL_VOXEL,
    TOOL_BEAM,
    TOOL_NOZZLE
};

/* A grid of equal spots that move as one. A path gives the grid's middle. */
struct aperture {
    int spots[2]; /* along x and y; 0 for a plain beam */
    double pitch;
};

static inline bool aperture_is_shaped(const struct aperture *aperture)
{
    return aperture->spots[0] > 0;
}

/* Reads COLUMNSxROWS@PITCH, as in "3x3@0.2". A bare pitch is in `unit`, and so is the result. */
bool aperture_parse(const char *text, enum unit unit, struct aperture *aperture, struct error *err);

/* What only a filament printer's tool has. */
struct nozzle {
    int slot; /* the number after T */
    double temperature;
    double max_flow; /* mm3 a second */
    double retraction;
    double tip; /* the diameter of its flat end */
};

struct tool {
    char name[TOOL_NAME_SIZE];
    double width;
    double height;
    int shape;                /* an enum tool_shape */
    struct aperture aperture; /* the width is that of one spot */

    /* These come only from a profile, and are 0 where it does not give them. */
    double power;
    double speed;
    double piezo_power; /* for the much slower piezo mode */
    double piezo_speed;
    double remove_power;  /* with which it takes material away */
    double contour_speed; /* of a beam; `speed` is that of fill, and the default for these two */
    double texture_speed;
    struct nozzle nozzle;
};

struct tools {
    struct tool items[MOST_TOOLS]; /* from the coarsest to the finest: by height, then width */
    int count;
};

/* The tool's radius at a height above or below its centre; negative beyond its ends. */
double tool_radius_at(const struct tool *tool, double offset);

/* Keeps the order. Refuses a name that is there already, and one tool too many. */
bool tools_add(struct tools *tools, const struct tool *tool, struct error *err);

/* In any letter case. NULL if there is none. */
const struct tool *tools_find(const struct tools *tools, const char *name);

/* The finest that has a single spot. NULL if there is none. */
const struct tool *tools_finest_plain(const struct tools *tools);

/* Every [tool NAME] section. */
bool tools_read(const struct profile *profile, enum tool_kind kind, enum unit unit,
                struct tools *tools, struct error *err);

/* The keys of a carved page: tool, width, height, profile and aperture. */
void tool_write_keys(const struct tool *tool, struct page *page);

/* The page is carved. A missing height is its dz, and a missing profile a cylinder. */
bool tool_from_page(const struct page *page, struct tool *tool, struct error *err);

/* The speed of a beam for a path of this role. */
double tool_speed(const struct tool *tool, enum path_role role);

/* Whether the vat is recoated before the page: if it says so, or if it is not carved. */
bool page_recoats(const struct page *page);

/* Whether the page's tool takes material away. */
bool page_removes(const struct page *page);

#endif
