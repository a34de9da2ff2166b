#include "mask/emit.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "base/output.h"
#include "base/text.h"
#include "mask/foot.h"
#include "mask/layers.h"
#include "mask/pngs.h"
#include "stack/layering.h"

#define YEAR_2000 946684800.0
#define YEAR_2100 4102444800.0

static const struct job_format *const formats[] = {
    [MASK_PNG] = &png_format,
    [MASK_SL1] = &sl1_format,
    [MASK_GOO] = &goo_format,
};

static int format_by_name(const char *path)
{
    if (pngs_is_folder(path))
        return MASK_PNG;
    if (text_has_extension(path, ".sl1") || text_has_extension(path, ".sl1s"))
        return MASK_SL1;
    return text_has_extension(path, ".goo") ? MASK_GOO : -1;
}

static bool choose_format(const struct mask_job *job, const char *path, int usual, int *format,
                          struct error *err)
{
    static const char *const foreign[] = { ".ctb", ".cbddlp", ".photon", ".pwmx", ".nanodlp",
                                           ".prz", ".png",    ".tif",    ".tiff", ".stl",
                                           ".obj", ".ply",    ".3mf",    ".gwl",  ".y4m" };
    int named = format_by_name(path);
    if (job->format >= 0 && named >= 0 && job->format != named)
        return FAIL_MISUSE(err, "%s: the name means %s, but --format says %s", path,
                           mask_format_names[named], mask_format_names[job->format]);
    for (size_t i = 0; job->format < 0 && named < 0 && i < COUNT_OF(foreign); i++) {
        if (text_has_extension(path, foreign[i]))
            return FAIL_MISUSE(err, "%s: a job is .sl1, .sl1s, .goo or a folder of PNGs, not %s",
                               path, foreign[i]);
    }
    *format = MAX(job->format, named) >= 0 ? MAX(job->format, named) : usual;
    return true;
}

/* The same input gives the same job, so the date is a set one unless the environment has it. */
static struct tm creation_time(void)
{
    const char *text = getenv("SOURCE_DATE_EPOCH");
    double seconds = 0;
    if (!text || !number_parse(text, &seconds))
        seconds = 0;
    time_t moment = (time_t)CLAMP(seconds, YEAR_2000, YEAR_2100);
    struct tm parts;
    gmtime_r(&moment, &parts);
    return parts;
}

static bool check_stack(const struct stack_reader *reader, struct error *err)
{
    enum page_kind kind = stack_first_layer(reader)->kind;
    if (kind == KIND_SINOGRAM)
        return FAIL(err, "is a sinogram, and a mask printer needs a mask or grey stack; give an "
                         "axial --machine, such as cal-1080p");
    if (!kind_has_runs(kind))
        return FAIL(err, "is a %s, and a mask or grey stack is needed", page_kind_names[kind]);
    if (stack_is_carved(reader))
        return FAIL(err, "is carved for several tools, and a mask printer has one");
    return stack_require_whole(reader, err);
}

static struct print describe_print(const struct machine *machine, const struct stack_reader *reader,
                                   int format)
{
    const struct panel *panel = &machine->mask.panel;
    const struct layer *first = stack_first_layer(reader);
    int across = panel->is_portrait;
    return (struct print){
        .machine = machine,
        .image_size = { panel->pixels[across], panel->pixels[!across] },
        .image_pitch = { machine->pixel[across], machine->pixel[!across] },
        .layer_height = unit_convert(first->dz, first->unit, UNIT_MM),
        .lifts = (format == MASK_PNG ? machine->mask.format : format) != MASK_SL1,
        .created = creation_time(),
        .most_layers = stack_header(reader)->most_pages,
    };
}

static void warn_of_doubts(const struct layer_run *run, int format, const char *path)
{
    const struct print *print = run->print;
    const struct machine *machine = print->machine;
    const char *name = stack_name(run->reader);
    double height = box_size(&stack_header(run->reader)->bounds, 2) / run->placement->dz;
    stack_warn_of_lost_textures(run->reader, run->reporter);
    if (run->first_dark_layer > 0)
        report_warning(run->reporter, "%s: layer %d is empty, so nothing holds what is above it",
                       name, run->first_dark_layer);
    if (print->layer_count + 1.5 < height)
        report_warning(run->reporter, "%s: it ends after %d layers, but its bounds are %.0f high",
                       name, print->layer_count, height);
    const struct disc foot = { machine->mask.elephant_foot, machine->pixel[0], machine->pixel[1] };
    if (foot.radius > 0 && !foot_has_effect(&foot))
        report_warning(run->reporter,
                       "%s: an elephant foot of %g mm is less than a pixel, so nothing is shrunk",
                       output_name(path), foot.radius);
    if (format != MASK_PNG && machine->mask.format != MASK_PNG && format != machine->mask.format)
        report_warning(run->reporter, "%s: this is %s, and the printer reads %s", output_name(path),
                       mask_format_names[format], mask_format_names[machine->mask.format]);
    for (size_t i = 0; !print->lifts && i < machine->profile.count; i++) {
        const struct profile_entry *entry = &machine->profile.entries[i];
        if (strcmp(entry->section, "motion") == 0 && entry->flag
            && strcmp(entry->key, "layer_overhead") != 0)
            report_warning(run->reporter, "%s: an SL1 printer tilts its vat, and has no %s",
                           output_name(path), entry->key);
    }
}

static bool write_job(struct layer_run *run, int format, const char *path, struct error *err)
{
    struct print *print = run->print;
    run->format = formats[format];
    run->format_state = array_new(1, run->format->state_size);
    if (!run->format_state)
        return FAIL_MEMORY(err);
    bool ok = run->format->start(run->format_state, print, path, err)
              && (!run->format->has_previews
                  || preview_create(&print->preview, &stack_header(run->reader)->bounds, err))
              && layers_emit(run, err)
              && (run->last_lit_layer > 0
                  || FAIL_IN(err, stack_name(run->reader), "has nothing solid to print"))
              && run->format->finish(run->format_state, print, err);
    if (ok)
        warn_of_doubts(run, format, path);
    else if (!err->is_misuse)
        error_name_file(err, output_name(path));
    preview_free(print->preview);
    run->format->free(run->format_state);
    free(run->format_state);
    return ok;
}

bool mask_emit(const char *stack_path, const struct mask_job *job,
               const struct destination *destination, struct error *err)
{
    const struct machine *machine = job->machine;
    struct stack_reader *reader = NULL;
    struct placement placement;
    int format = MASK_PNG;
    bool ok = machine_require(machine, PROCESS_MASK, err)
              && choose_format(job, destination->path, machine->mask.format, &format, err)
              && stack_open(&reader, stack_path, err) && stack_refuse_hybrid(reader, err);
    if (ok
        && !(check_stack(reader, err)
             && placement_plan(machine, stack_header(reader), stack_first_layer(reader),
                               job->keeps_position, &placement, err))) {
        error_name_file(err, stack_name(reader));
        ok = false;
    }
    if (ok) {
        struct print print = describe_print(machine, reader, format);
        struct layer_run run = {
            .reader = reader,
            .placement = &placement,
            .print = &print,
            .reporter = destination->reporter,
        };
        ok = write_job(&run, format, destination->path, err);
    }
    stack_reader_free(reader);
    return ok;
}
