#include "laser/sink.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/csv.h"
#include "laser/format.h"
#include "laser/words.h"
#include "mask/print.h"

#define LIST_NAME "job.csv"
#define MASK_EXTENSION ".png"

struct file_name {
    char text[32];
};

static struct file_name name_of(const struct laser_job *job, const struct laser_step *step,
                                const char *extension)
{
    struct file_name name;
    snprintf(name.text, sizeof name.text, "%0*d%s", job->step_count > 99999 ? 8 : 5, step->number,
             extension);
    return name;
}

static bool is_step_name(const char *name)
{
    const char *const extensions[] = { MASK_EXTENSION, lasershark_format.extension,
                                       ilda_format.extension, layer_interface_format.extension,
                                       laser_gcode_format.extension };
    size_t digits = strspn(name, "0123456789");
    for (size_t i = 0; digits >= 5 && i < COUNT_OF(extensions); i++) {
        if (strcmp(name + digits, extensions[i]) == 0)
            return true;
    }
    return false;
}

bool sink_open(struct job_sink *sink, const struct laser_job *job, const char *path,
               struct error *err)
{
    sink->job = job;
    if (job->is_folder)
        return folder_open(&sink->folder, path, LIST_NAME, is_step_name, err);
    return output_open(&sink->output, path, job->format->is_binary ? OUTPUT_STREAM : OUTPUT_TEXT,
                       err);
}

bool sink_add_mask(struct job_sink *sink, const struct laser_step *step, const struct bytes *png,
                   struct error *err)
{
    return folder_add(sink->folder, name_of(sink->job, step, MASK_EXTENSION).text, png, err);
}

bool sink_add_piece(struct job_sink *sink, const struct laser_step *step, long index,
                    const struct bytes *encoded, struct error *err)
{
    if (!sink->folder)
        return output_write_bytes(sink->output, encoded, err);
    struct file_name name = name_of(sink->job, step, sink->job->format->extension);
    return (index == 0 ? folder_add : folder_extend)(sink->folder, name.text, encoded, err);
}

static void write_row(const struct laser_job *job, const struct laser_step *step, struct bytes *out)
{
    const struct print print = { .machine = job->machine, .lifts = true };
    long layer = job_layer_of(job, step);
    double exposure = step->has_mask ? print_recipe(&print, (int)layer - 1).exposure : 0;
    bytes_printf(out, "%d,%ld,%s,%s,", step->number, layer,
                 decimal_of(step->z, DECIMAL_MOST_PLACES).text,
                 decimal_of(step->depth, DECIMAL_MOST_PLACES).text);
    csv_append_text(out, job->beams.items[step->beam].tool->name);
    bytes_printf(out, ",%d,%s,%s,%s\n", step->recoats,
                 step->path_count > 0 ? name_of(job, step, job->format->extension).text : "",
                 step->has_mask ? name_of(job, step, MASK_EXTENSION).text : "",
                 decimal_of(exposure, DECIMAL_MOST_PLACES).text);
}

bool sink_commit(struct job_sink *sink, struct error *err)
{
    if (!sink->folder)
        return output_commit(sink->output, err);
    struct bytes list = { 0 };
    bytes_append_text(&list, "step,layer,z,thickness,tool,recoat,laser,mask,exposure\n");
    for (size_t i = 0; i < sink->job->step_count; i++)
        write_row(sink->job, &sink->job->steps[i], &list);
    bool ok = folder_add(sink->folder, LIST_NAME, &list, err) && folder_commit(sink->folder, err);
    bytes_free(&list);
    return ok;
}

void sink_free(struct job_sink *sink)
{
    output_free(sink->output);
    folder_free(sink->folder);
}
