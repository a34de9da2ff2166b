#include "frames/emit.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/text.h"
#include "frames/flat.h"
#include "frames/vial.h"
#include "mask/pngs.h"

#define USUAL_REFRESH_RATE 60

/* Light that is dimmed below this has lost two of its eight bits. */
#define LEAST_DIMMING 0.25

static bool choose_format(int asked, const char *path, int usual, int *format, struct error *err)
{
    static const char *const names[] = { [FRAMES_PNG] = "png", [FRAMES_Y4M] = "y4m" };
    static const char *const foreign[] = { ".mp4", ".mkv", ".mov", ".avi",  ".webm", ".gif", ".png",
                                           ".tif", ".stl", ".sl1", ".sl1s", ".goo",  ".ctb" };
    int named = text_has_extension(path, ".y4m") ? FRAMES_Y4M : -1;
    if (pngs_is_folder(path))
        named = FRAMES_PNG;
    if (asked >= 0 && named >= 0 && asked != named)
        return FAIL_MISUSE(err, "%s: the name means %s, but --format says %s", path, names[named],
                           names[asked]);
    for (size_t i = 0; named < 0 && i < COUNT_OF(foreign); i++) {
        if (text_has_extension(path, foreign[i]))
            return FAIL_MISUSE(err,
                               "%s: an axial job is .y4m or a folder of PNGs, not %s; ffmpeg makes "
                               "other videos from it, as emit-mask(1) shows",
                               path, foreign[i]);
    }
    *format = MAX(asked, named) >= 0 ? MAX(asked, named) : usual;
    return true;
}

static void warn_of_optics(const struct light *light, const struct optics *optics,
                           const char *holder, const struct reporter *reporter)
{
    struct optics_text actual = optics_describe(optics);
    if (light->keys.optics[0] && strcmp(light->keys.optics, actual.text) != 0)
        report_warning(reporter,
                       "%s: it was optimised for the optics \"%s\", but the %s's are \"%s\"; run "
                       "calopt for those",
                       stack_name(light->reader), light->keys.optics, holder, actual.text);
}

static void tell_exposure(const struct light *light, const struct axial_printer *printer,
                          const struct reporter *reporter)
{
    const struct axial_exposure *exposure = &light->exposure;
    double frame_rate = light_film(light, printer).frame_rate;
    char dimmed[64] = "";
    if (exposure->dimming < 0.9995)
        snprintf(dimmed, sizeof dimmed, ", dimmed to %.3g%% to fill whole turns",
                 100 * exposure->dimming);
    report_note(reporter, "play %d turn%s, %.4g s in all: %d frames a turn, %.5g a second%s",
                exposure->turns, exposure->turns == 1 ? "" : "s", exposure->seconds, light->frames,
                frame_rate, dimmed);
    if (exposure->dimming < LEAST_DIMMING)
        report_warning(reporter,
                       "%s: dimming leaves only greys 0 to %d, which narrows the process window; "
                       "lower the projector's intensity, or raise --rpm",
                       stack_name(light->reader),
                       curve_nearest_grey(printer->curve, exposure->dimming));
    if (frame_rate > USUAL_REFRESH_RATE * (1 + 1e-9))
        report_note(reporter,
                    "a %d Hz projector would drop frames; it needs --rpm %.4g or less, or fewer "
                    "angles",
                    USUAL_REFRESH_RATE, floor(USUAL_REFRESH_RATE * 6000.0 / light->frames) / 100);
}

static bool emit_sinogram(const char *stack_path, const struct axial_printer *printer,
                          struct length flat_z, struct film_writer *writer,
                          const struct reporter *reporter, struct error *err)
{
    struct light light = { 0 };
    bool is_flat = flat_z.is_given;
    bool ok = light_open(&light, stack_path, printer, err);
    if (ok) {
        ok = is_flat ? flat_emit(&light, flat_z, printer, writer, reporter, err)
                     : vial_emit(&light, printer, writer, reporter, err);
        if (!ok)
            error_name_file(err, stack_name(light.reader));
    }
    if (ok) {
        /* On the flat rig nothing turns, and the light has no resin to cross. */
        struct optics flat = optics_ideal(printer->optics.vial);
        flat.blur = printer->optics.blur;
        warn_of_optics(&light, is_flat ? &flat : &printer->optics, is_flat ? "flat rig" : "machine",
                       reporter);
        tell_exposure(&light, printer, reporter);
    }
    light_free(&light);
    return ok;
}

bool frames_emit(const char *stack_path, const struct machine *machine,
                 const struct frames_job *job, const struct destination *destination,
                 struct error *err)
{
    const struct axial_printer *printer = &machine->axial;
    const struct reporter *reporter = destination->reporter;
    struct film_writer *writer = NULL;
    int format = FRAMES_Y4M;
    bool ok = machine_require(machine, PROCESS_AXIAL, err)
              && choose_format(job->format, destination->path, printer->format, &format, err)
              && film_open(&writer, machine, format, destination, err);
    if (ok && job->pattern == PATTERN_MATRIX)
        ok = matrix_emit(&job->matrix, printer, writer, reporter, err);
    else if (ok && job->pattern >= 0)
        ok = pattern_emit((enum pattern)job->pattern, printer, writer, reporter, err);
    else if (ok)
        ok = emit_sinogram(stack_path, printer, job->flat_z, writer, reporter, err);
    film_writer_free(writer);
    return ok;
}
