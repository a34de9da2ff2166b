/* The first reading of a stack, which lists its steps and refuses what the machine cannot do. */
#ifndef LITHOPIPE_LASER_SURVEY_H
#define LITHOPIPE_LASER_SURVEY_H

#include "laser/job.h"
#include "stack/reader.h"

/* What may be meant, and so is only worth a warning. Each is the first such page, or 0. */
struct doubts {
    int bare_page;     /* solid, with no mask and no path but textures */
    int floating_page; /* nothing is printed just below it */
};

/* The job has its machine, format, beams and scanner. */
bool survey_stack(struct laser_job *job, struct stack_reader *reader, struct doubts *doubts,
                  struct error *err);

#endif
