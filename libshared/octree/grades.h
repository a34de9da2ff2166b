/*
 * A stress field, read in step with the solid, as an image of grades on the solid's grid.
 *
 * Grade 0 means that the field has no stress there. Otherwise the grade is 1 more than the number
 * of levels whose limit the stress exceeds. A voxel has the highest grade of the cells it overlaps.
 */
#ifndef LITHOPIPE_OCTREE_GRADES_H
#define LITHOPIPE_OCTREE_GRADES_H

#include "octree/plan.h"

struct octree_grades;

/* Also sets the plan's limits. Free the grades whatever the result. */
bool octree_grades_open(struct octree_grades **grades, const struct octree_request *request,
                        struct octree_plan *plan, struct error *err);

/* Layers come from the bottom up. Refuses one that has solid beyond the field. */
bool octree_grades_read(struct octree_grades *grades, const struct page *solid, struct runs *image,
                        struct error *err);

/* The rest is not needed, but a cut in it means that whatever made the field has failed. */
bool octree_grades_finish(struct octree_grades *grades, struct error *err);

/* NULL-safe. */
void octree_grades_free(struct octree_grades *grades);

#endif
