/* What the user asks of mlmcarve. Lengths are still as typed. */
#ifndef LITHOPIPE_MLM_REQUEST_H
#define LITHOPIPE_MLM_REQUEST_H

#include "machine/tool.h"

enum {
    MLM_MOST_BOXES = 64
};

struct mlm_request {
    const struct profile_request *machine;
    struct voxel_request {
        char name[TOOL_NAME_SIZE];
        struct length width;
        struct length height;
        int shape; /* -1 if not given */
    } voxels[MOST_TOOLS];
    int voxel_count;
    int shape; /* for all voxels, or -1 */

    struct length sliver;
    struct length thinnest;
    struct length attachment;
    struct length surface_error; /* adaptive layers if given */
    bool removes_hanging;
    bool is_subtractive;
    struct length plain_boxes[MLM_MOST_BOXES][6];
    int plain_box_count;
    const char *plain_stack_path;
    const char *unreached_path;
};

/* These take "NAME=WIDTHxHEIGHT[:PROFILE]" and "X0,Y0,Z0,X1,Y1,Z1". */
bool mlm_parse_voxel(const char *text, void *request, struct error *err);
bool mlm_parse_box(const char *text, void *request, struct error *err);

/* The voxels of the flags, or else of the machine, in the stack's unit. */
bool mlm_choose_tools(const struct mlm_request *request, enum unit unit, struct tools *tools,
                      struct error *err);

#endif
