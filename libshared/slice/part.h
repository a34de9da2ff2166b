/* A mesh file as the user wants it printed: repaired, in the stack's unit, scaled and turned. */
#ifndef LITHOPIPE_SLICE_PART_H
#define LITHOPIPE_SLICE_PART_H

#include "base/length.h"
#include "base/reporter.h"
#include "mesh/mesh.h"

/* The changes apply in the order of these members. */
struct pose {
    double microns_per_unit; /* what the mesh's numbers mean; 0 for the file's word, or else mm */
    double scale[3];
    int up_axis;
    struct transform turning;
    struct length longest_side; /* if given, scale to it */
    struct length move[3];
};

struct pose pose_unchanged(void);

/* These take what the user typed: "F" or "FX,FY,FZ"; "x:90"; "x"; and three lengths. */
bool pose_parse_scale(const char *text, void *pose, struct error *err);
bool pose_parse_turn(const char *text, void *pose, struct error *err);
bool pose_parse_mirror(const char *text, void *pose, struct error *err);
bool pose_parse_move(const char *text, void *pose, struct error *err);

/* Zero-initialise it, and free its mesh whatever the result. */
struct part {
    struct mesh mesh;
    double microns_per_unit;
    char warning[1024]; /* all that was wrong with the file, or empty */
};

bool part_load(const char *path, const struct pose *pose, struct part *part, struct error *err);

/* Microns for a mesh in microns, and else mm. */
enum unit part_natural_unit(const struct part *part);

bool part_apply_pose(struct part *part, const struct pose *pose, enum unit unit, struct error *err);

#endif
