#include "import/choice.h"

#include "base/array.h"
#include "base/number.h"

/* Programs round a resolution in their own ways. */
#define SPACING_TOLERANCE 1e-3

/* From 0. `asked` counts from 1, and is 0 if the user has not said. */
static bool pick(int asked, double count, const char *option, int *index, struct error *err)
{
    *index = MAX(asked - 1, 0);
    if (asked > count)
        return FAIL(err, "it has no %s %d, only %.10g", option, asked, count);
    return asked > 0 || count == 1
           || FAIL(err, "it has %.10g %ss; choose one with --%s", count, option, option);
}

static bool has_channel_pages(const struct image_file *file)
{
    return file->metadata.image_count > 0 && file->metadata.counts[AXIS_CHANNEL] > 1;
}

bool choose_slices(const struct image_file *file, const struct import_request *request,
                   bool is_alone, struct slices *slices, struct error *err)
{
    const struct metadata *metadata = &file->metadata;
    int channel = 0;
    int frame = 0;
    *slices = (struct slices){ 0, 1, file->image_count };
    bool is_described = metadata->image_count == (double)file->image_count;
    bool is_plain =
        metadata->image_count == 0 || metadata->image_count == metadata->counts[AXIS_SLICE];
    if (!is_described
        && (!is_plain || (is_alone && metadata->image_count > (double)file->image_count)))
        return FAIL(
            err, "it speaks of %.10g images, but has %zu; it is cut short, or one file of several",
            metadata->image_count, file->image_count);
    if (!is_described)
        return pick(request->frame, 1, "frame", &frame, err);

    if (metadata->is_shuffled)
        return FAIL(err, "its OME-XML has the pages in another order than its DimensionOrder; save "
                         "it again with Bio-Formats");

    /* Programs often call the slices of a plain stack frames. */
    bool is_film = metadata->counts[AXIS_SLICE] == 1 && request->frame == 0;
    enum image_axis along = is_film ? AXIS_FRAME : AXIS_SLICE;
    if ((has_channel_pages(file)
         && !pick(request->channel, metadata->counts[AXIS_CHANNEL], "channel", &channel, err))
        || (!is_film && !pick(request->frame, metadata->counts[AXIS_FRAME], "frame", &frame, err)))
        return false;
    slices->first =
        (size_t)(channel * metadata->strides[AXIS_CHANNEL] + frame * metadata->strides[AXIS_FRAME]);
    slices->stride = (size_t)metadata->strides[along];
    slices->count = (size_t)metadata->counts[along];
    return true;
}

bool choose_conversion(const struct image_file *file, const struct import_request *request,
                       struct conversion *conversion, struct error *err)
{
    const struct image_format *format = &file->format;
    int asked = has_channel_pages(file) ? 0 : request->channel;
    *conversion = (struct conversion){
        .channel = -1,
        .is_zero_white = format->is_zero_white && format->type == SAMPLE_UNSIGNED
                         && !file->metadata.shows_by_table,
        .inverts = request->inverts,
    };
    return (format->is_rgb && asked == 0)
           || pick(asked, format->channels, "channel", &conversion->channel, err);
}

static bool refuse_spacing(const struct metadata *metadata, const double pitch[3],
                           struct error *err)
{
    bool lacks_pixel = pitch[0] == 0 || pitch[1] == 0;
    const char *options = !lacks_pixel    ? "--layer"
                          : pitch[2] == 0 ? "--pixel and --layer"
                                          : "--pixel";
    if (lacks_pixel && metadata->placeholder_dpi > 0)
        return FAIL(err, "its %g dpi is a placeholder; give %s", metadata->placeholder_dpi,
                    options);
    return FAIL(err, "it does not say how far apart its %s are; give %s",
                lacks_pixel ? "pixels" : "slices", options);
}

static struct length given_pitch(const struct import_request *request, int axis)
{
    return axis < 2 ? request->pixel[axis] : request->layer;
}

/* Along an axis of the upright page; 0 if the file does not say. */
static double stated_pitch(const struct image_file *file, int axis, enum unit unit)
{
    bool is_swapped = file->format.orientation > 4 && axis < 2;
    return unit_convert(file->metadata.spacing[is_swapped ? 1 - axis : axis], UNIT_MICRON, unit);
}

bool choice_check_spacing(const struct image_file *file, const struct import_request *request,
                          const struct layer *first, struct error *err)
{
    const double pitch[3] = { first->grid.dx, first->grid.dy, first->dz };
    for (int axis = 0; axis < 3; axis++) {
        double stated = stated_pitch(file, axis, first->unit);
        if (stated > 0 && !given_pitch(request, axis).is_given
            && fabs(stated - pitch[axis]) > SPACING_TOLERANCE * pitch[axis])
            return FAIL(
                err,
                "its %s are %g %s apart, but the first file's are %g; give %s if they are alike",
                axis < 2 ? "pixels" : "slices", stated, unit_name(first->unit), pitch[axis],
                axis < 2 ? "--pixel" : "--layer");
    }
    return true;
}

bool choose_first_layer(const struct image_file *file, const struct import_request *request,
                        struct layer *layer, struct error *err)
{
    const struct metadata *metadata = &file->metadata;
    bool is_transposed = file->format.orientation > 4;
    enum unit unit = request->unit >= 0        ? (enum unit)request->unit
                     : metadata->is_in_microns ? UNIT_MICRON
                                               : UNIT_MM;
    double pitch[3];
    for (int axis = 0; axis < 3; axis++) {
        struct length given = given_pitch(request, axis);
        pitch[axis] = given.is_given ? length_in(given, unit) : stated_pitch(file, axis, unit);
        pitch[axis] = pitch[axis] > 1e-9 && pitch[axis] < 1e9 ? number_tidy(pitch[axis]) : 0;
    }
    if (pitch[0] == 0 || pitch[1] == 0 || pitch[2] == 0)
        return refuse_spacing(metadata, pitch, err);
    int width = is_transposed ? file->format.height : file->format.width;
    int height = is_transposed ? file->format.width : file->format.height;
    *layer = (struct layer){
        .kind = image_kind(&file->format),
        .unit = unit,
        .grid = { 0, number_tidy(height * pitch[1]), pitch[0], pitch[1], width, height },
        .z = pitch[2] / 2,
        .dz = pitch[2],
    };
    return true;
}
