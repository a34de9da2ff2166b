#include "laser/emit.h"

#include "base/array.h"
#include "base/text.h"
#include "laser/format.h"
#include "laser/gline.h"
#include "laser/pieces.h"
#include "laser/survey.h"
#include "mask/pngs.h"

/* A calibration that probes find this far inside the mirrors' range stays inside between them. */
#define SAFE_MARGIN 0.02

/* No distortion makes a calibration's scale differ from the profile's by this factor. */
#define ODD_SCALE 3

static const struct laser_format *const galvo_formats[] = {
    [GALVO_LASERSHARK] = &lasershark_format,
    [GALVO_ILDA] = &ilda_format,
    [GALVO_CLI] = &layer_interface_format,
};

/* NULL if the name does not tell. Any text may be called .txt. */
static const struct laser_format *format_by_name(const char *path)
{
    static const struct {
        const char *extension;
        const struct laser_format *format;
    } names[] = {
        { ".ild", &ilda_format },
        { ".ilda", &ilda_format },
        { ".cli", &layer_interface_format },
        { ".gcode", &laser_gcode_format },
        { ".nc", &laser_gcode_format },
        { ".ngc", &laser_gcode_format },
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (text_has_extension(path, names[i].extension))
            return names[i].format;
    }
    return NULL;
}

static bool check_clock(const struct laser_job *job, struct error *err)
{
    const struct laser_printer *printer = &job->machine->laser;
    const char *name = job->machine->profile.name;
    if (job->format->highest_code == 0)
        return true;
    if (printer->rate > printer->max_rate)
        return FAIL_IN(err, name, "the rate of %d samples a second is above the max_rate of %d",
                       printer->rate, printer->max_rate);
    return printer->jump_speed <= printer->max_speed
           || FAIL_IN(err, name, "the jump_speed of %g mm/s is above the max_speed of %g",
                      printer->jump_speed, printer->max_speed);
}

static void warn_of_coarseness(const struct laser_job *job, const struct beam *beam, double span,
                               const struct reporter *reporter)
{
    const struct laser_format *format = job->format;
    const struct laser_printer *printer = &job->machine->laser;
    const char *name = job->machine->profile.name;
    double half_width = beam->tool->width / 2 * 1.01;
    double fastest = 0;
    for (int role = 0; role < ROLE_COUNT; role++)
        fastest = fmax(fastest, beam->is_used[role] ? beam->speeds[role] : 0);
    if (fastest == 0 || !format->is_calibrated)
        return;
    double code =
        span
        / (format->highest_code > 0 ? format->highest_code : printer->field / GLINE_RESOLUTION);
    if (code > half_width)
        report_warning(reporter,
                       "%s: one %s code is %.3g mm, too coarse for the tool %s, which is %g wide; "
                       "lines will be uneven",
                       name, format->name, code, beam->tool->name, beam->tool->width);
    if (format->highest_code > 0 && fastest / printer->rate > half_width)
        report_warning(reporter,
                       "%s: samples are %.3g mm apart, too far for the tool %s, which is %g wide; "
                       "raise --rate or lower the speed",
                       name, fastest / printer->rate, beam->tool->name, beam->tool->width);
}

/* A calibration does not hold its units, and in the wrong ones it prints at another size. */
static void warn_of_odd_scale(const struct laser_job *job, double span,
                              const struct reporter *reporter)
{
    double field = job->machine->laser.field;
    if (span == 0 || (span < ODD_SCALE * field && field < ODD_SCALE * span))
        return;
    report_warning(
        reporter,
        "%s: by it the mirrors sweep %.3g mm, but the field of %s is %g, so the part may "
        "print at another size; check scanner.calibration_unit, lowest_angle and "
        "highest_angle",
        job->scanner.calibration_name, span, job->machine->profile.name, field);
}

static void warn_of_doubts(const struct doubts *doubts, const char *name,
                           const struct reporter *reporter)
{
    if (doubts->bare_page > 0)
        report_warning(reporter,
                       "%s: page %d has something solid but no contour or fill, so that is not "
                       "printed",
                       name, doubts->bare_page);
    if (doubts->floating_page > 0)
        report_warning(reporter, "%s: nothing is printed just below page %d, so nothing holds it",
                       name, doubts->floating_page);
}

/* A controller runs G-code as it stands, with no host to act on the steps' comments. */
static void warn_of_missing_commands(const struct laser_job *job, const struct reporter *reporter)
{
    const struct gcode_dialect *dialect = &job->machine->laser.gcode;
    const char *name = job->machine->profile.name;
    bool changes_tool = false;
    bool has_thick_layer = false;
    if (job->format != &laser_gcode_format || job->is_folder)
        return;
    for (const struct laser_step *step = job->steps; step < job->steps + job->step_count; step++) {
        changes_tool |= step->beam != job->steps->beam;
        has_thick_layer |= step->recoats && step->depth > job->thinnest;
    }
    if (changes_tool && !dialect->tool_change[0])
        report_warning(reporter,
                       "%s: has no gcode.tool_change, so only comments change the beam, and a "
                       "controller would draw everything with one",
                       name);
    if (has_thick_layer && !dialect->recoat[0])
        report_warning(reporter,
                       "%s: has no gcode.recoat, so only comments recoat the vat before the thick "
                       "layers",
                       name);
}

static bool write_job(struct laser_job *job, struct stack_reader *reader, struct job_sink *sink,
                      const struct reporter *reporter, struct error *err)
{
    struct doubts doubts = { 0 };
    if (!stack_allow_rewind(reader, err) || !survey_stack(job, reader, &doubts, err))
        return false;
    struct scanner_probe probe = { .least_margin = SAFE_MARGIN };
    if (job->first_scanned >= 0)
        probe = scanner_probe(&job->scanner, &job->extent);

    /* A pipe may lead straight to the scanner, which must not get half a job. */
    if (probe.least_margin < SAFE_MARGIN && !pieces_write(job, reader, NULL, reporter, err))
        return false;
    warn_of_odd_scale(job, probe.widest_span, reporter);
    for (int i = 0; i < job->machine->tools.count; i++)
        warn_of_coarseness(job, &job->beams.items[i], probe.widest_span, reporter);
    warn_of_missing_commands(job, reporter);
    warn_of_doubts(&doubts, stack_name(reader), reporter);
    return pieces_write(job, reader, sink, reporter, err) && sink_commit(sink, err);
}

static bool emit(const char *stack_path, const struct machine *machine,
                 const struct laser_format *format, const struct laser_request *request,
                 const struct destination *destination, struct error *err)
{
    struct laser_job job = {
        .machine = machine,
        .format = format,
        .is_folder = pngs_is_folder(destination->path),
        .keeps_position = request->keeps_position,
    };
    struct job_sink sink = { 0 };
    struct stack_reader *reader = NULL;
    const char *calibration = format->is_calibrated ? request->calibration : NULL;
    bool ok = machine_require_laser(machine, err) && check_clock(&job, err)
              && beams_init(&job.beams, machine, &request->beams, err)
              && scanner_open(&job.scanner, machine, calibration, err)
              && sink_open(&sink, &job, destination->path, err)
              && stack_open(&reader, stack_path, err)
              && write_job(&job, reader, &sink, destination->reporter, err);
    if (ok && request->calibration && !calibration)
        report_warning(destination->reporter,
                       "%s: is not applied, since %s holds places on the bed", request->calibration,
                       format->name);
    stack_reader_free(reader);
    sink_free(&sink);
    job_free(&job);
    return ok;
}

bool laser_emit_galvo(const char *stack_path, const struct machine *machine, int format,
                      const struct laser_request *request, const struct destination *destination,
                      struct error *err)
{
    const char *path = destination->path;
    const struct laser_format *named = format_by_name(path);
    const struct laser_format *chosen = format >= 0 ? galvo_formats[format] : named;
    if (named == &laser_gcode_format)
        return FAIL_MISUSE(err, "%s: the name means G-code, which emit-gcode writes", path);
    if (named && chosen != named)
        return FAIL_MISUSE(err, "%s: the name means %s, but --format says %s", path, named->name,
                           chosen->name);
    if (!chosen)
        chosen = galvo_formats[machine->laser.format];
    if (format < 0 && chosen->is_binary && text_has_extension(path, lasershark_format.extension))
        chosen = &lasershark_format;
    return emit(stack_path, machine, chosen, request, destination, err);
}

bool laser_emit_gcode(const char *stack_path, const struct machine *machine,
                      const struct laser_request *request, const struct destination *destination,
                      struct error *err)
{
    const struct laser_format *named = format_by_name(destination->path);
    if (named && named != &laser_gcode_format)
        return FAIL_MISUSE(err, "%s: the name means %s, which emit-galvo writes", destination->path,
                           named->name);
    return emit(stack_path, machine, &laser_gcode_format, request, destination, err);
}
