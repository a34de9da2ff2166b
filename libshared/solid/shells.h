/* The closed shells of a mesh, measured. */
#ifndef LITHOPIPE_SOLID_SHELLS_H
#define LITHOPIPE_SOLID_SHELLS_H

#include "solid/surface.h"

struct shell {
    double volume; /* as the triangles face; negative for a cavity */
    double area;
    double cap_area;
    struct box bounds;
    uint64_t fingerprint; /* the same for shells with the same triangles */
    uint32_t *triangles;  /* those that the file had */
    size_t triangle_count;

    bool has_free_rim; /* a hole's rim does not lie wholly on the surface of a body */
    bool is_unwalled;  /* it faces inward, and reaches the outside of the bodies around it */
    bool is_dropped;
    bool is_turned;
    bool is_settled;
};

struct shells {
    struct shell *items; /* by the surface's numbers; some may have no triangles */
    struct shell **largest_first;
    size_t count;
    uint32_t *triangles;
};

/* Also drops each shell that repeats another. Free the shells whatever the result. */
bool shells_measure(const struct surface *surface, struct shells *shells, struct error *err);

/* Whether it encloses nothing, but for rounding. */
bool shell_is_flat(const struct shell *shell);

/* An open surface whose caps lie on it. Two bodies whose volumes cancel are flat, but no sheet. */
bool shell_is_sheet(const struct shell *shell);

void shells_free(struct shells *shells);

#endif
