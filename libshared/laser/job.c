#include "laser/job.h"

#include <stdlib.h>

#include "base/array.h"
#include "laser/words.h"

struct laser_file job_file_of(const struct laser_job *job, const struct laser_step *step)
{
    if (job->is_folder)
        return (struct laser_file){ step, step };
    return (struct laser_file){ job->steps + job->first_scanned, job->steps + job->last_scanned };
}

static double centring_shift(const struct machine *machine, double middle, int axis)
{
    double shift = machine->laser.bed[axis] / 2 - middle;
    if (machine->process != PROCESS_HYBRID)
        return shift;

    /* Halves round as they do in placement_plan, so that the laser stays on its masks. */
    double pitch = panel_pitch(&machine->mask.panel, axis);
    return floor(shift / pitch + 0.5 + 1e-6) * pitch;
}

void job_place(struct laser_job *job, const struct box *bounds, enum unit unit)
{
    job->mm = unit_convert(1, unit, UNIT_MM);
    for (int axis = 0; axis < 2 && !job->keeps_position; axis++)
        job->shift[axis] = centring_shift(job->machine, box_middle(bounds, axis) * job->mm, axis);
    job->shift[2] = -bounds->low[2] * job->mm;
    for (int axis = 0; axis < 3; axis++) {
        job->bounds.low[axis] = bounds->low[axis] * job->mm + job->shift[axis];
        job->bounds.high[axis] = bounds->high[axis] * job->mm + job->shift[axis];
    }
}

bool job_place_paths(const struct laser_job *job, const struct laser_step *step,
                     const struct page *page, struct paths *placed, struct error *err)
{
    paths_clear(placed);
    for (size_t i = step->first_path; i < step->first_path + step->path_count; i++) {
        struct path path = page->paths.items[i];
        if (!ARRAY_RESERVE(placed->items, placed->capacity, placed->count + 1)
            || !ARRAY_RESERVE(placed->points, placed->point_capacity,
                              placed->point_count + path.point_count))
            return FAIL_MEMORY(err);
        double(*from)[2] = page->paths.points + path.first_point;
        double(*to)[2] = placed->points + placed->point_count;
        for (size_t k = 0; k < path.point_count; k++) {
            to[k][0] = from[k][0] * job->mm + job->shift[0];
            to[k][1] = from[k][1] * job->mm + job->shift[1];
        }
        path.first_point = placed->point_count;
        placed->point_count += path.point_count;
        placed->items[placed->count++] = path;
    }
    return true;
}

bool job_place_mask(const struct laser_job *job, const struct stack_header *header,
                    const struct layer *layer, struct placement *placement, struct error *err)
{
    const struct panel *panel = &job->machine->mask.panel;
    if (!placement_plan(job->machine, header, layer, job->keeps_position, placement, err))
        return false;
    double left = (layer->grid.x0 * job->mm + job->shift[0]) / panel_pitch(panel, 0);
    double back = (layer->grid.y0 * job->mm + job->shift[1]) / panel_pitch(panel, 1);
    double apart =
        fmax(fabs(left - placement->left), fabs(panel->pixels[1] - back - placement->top));
    return apart <= 0.05
           || FAIL(err,
                   "its pixels lie %.2g of a pixel off the panel's, so the mask would miss the "
                   "paths; give hatch --machine %s",
                   apart, job->machine->profile.name);
}

long job_layer_of(const struct laser_job *job, const struct laser_step *step)
{
    return lround(fmax(step->z / job->thinnest, 1));
}

void job_describe_step(const struct laser_job *job, const struct laser_step *step,
                       struct bytes *out)
{
    bytes_printf(out, "step %d z=%s tool=%s recoat=%d", step->number,
                 decimal_of(step->z, DECIMAL_MOST_PLACES).text,
                 job->beams.items[step->beam].tool->name, step->recoats);
}

void job_free(struct laser_job *job)
{
    scanner_free(&job->scanner);
    free(job->steps);
}
