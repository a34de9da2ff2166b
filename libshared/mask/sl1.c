/* Prusa's .sl1 and .sl1s: a zip of grey PNGs and two INI files. */
#include <stdio.h>

#include "base/version.h"
#include "codec/runpng.h"
#include "codec/zipstream.h"
#include "mask/format.h"

#define LAYER_PREFIX "layer"

struct sl1 {
    struct runpng_code code;
    struct zipstream zip;
};

static int fade_layers(const struct mask_printer *printer)
{
    return printer->bottom_layers + printer->transition_layers;
}

static bool check_range(const char *what, double value, double least, double most,
                        struct error *err)
{
    return (value >= least && value <= most)
           || FAIL(err, "%s is %g, and SL1 firmware takes %g to %g", what, value, least, most);
}

static bool start(void *state, const struct print *print, const char *path, struct error *err)
{
    const struct mask_printer *printer = &print->machine->mask;
    struct sl1 *sl1 = state;
    runpng_prepare(&sl1->code);
    sl1->zip.time = print->created;
    return check_range("the exposure", printer->normal.exposure, 0.1, 60, err)
           && check_range("the bottom exposure", printer->bottom.exposure, 0.1, 120, err)
           && check_range("the number of bottom and transition layers", fade_layers(printer), 2,
                          200, err)
           && check_range("the layer height", print->layer_height, 0.01, printer->panel.max_z, err)
           && (*printer->model
               || FAIL(err, "an SL1 job needs the profile's job.model, such as SL1S"))
           && output_open(&sl1->zip.output, path, OUTPUT_WHOLE, err);
}

static void encode(const void *state, const struct print *print, int layer,
                   const struct runs *image, struct bytes *out)
{
    (void)layer;
    const struct sl1 *sl1 = state;
    runpng_encode(&sl1->code, image, print->image_pitch[0], print->image_pitch[1], out);
}

static bool add(void *state, int layer, const struct bytes *encoded, struct error *err)
{
    struct sl1 *sl1 = state;
    char name[32];
    snprintf(name, sizeof name, LAYER_PREFIX "%05d.png", layer);
    return zipstream_add(&sl1->zip, name, encoded, err);
}

static void write_config(const struct print *print, struct bytes *out)
{
    const struct mask_printer *printer = &print->machine->mask;
    char created[64];
    strftime(created, sizeof created, "%Y-%m-%d at %H:%M:%S UTC", &print->created);
    ini_text(out, "action", "print");
    ini_text(out, "jobDir", LAYER_PREFIX);
    ini_number(out, "expTime", printer->normal.exposure);
    ini_number(out, "expTimeFirst", printer->bottom.exposure);
    ini_number(out, "expUserProfile", 0);
    ini_text(out, "fileCreationTimestamp", created);
    ini_number(out, "hollow", 0);
    ini_number(out, "layerHeight", print->layer_height);
    ini_number(out, "layerHeightFirst", print->layer_height); /* else the firmware takes 0.05 */
    ini_text(out, "materialName", printer->resin_name);
    ini_number(out, "numFade", fade_layers(printer));
    ini_number(out, "numFast", print->layer_count);
    ini_number(out, "numSlow", 0);
    ini_text(out, "printProfile", "lithopipe");
    ini_number(out, "printTime", print_seconds(print));
    ini_text(out, "printerModel", printer->model);
    ini_text(out, "printerProfile", print->machine->name);
    ini_text(out, "printerVariant", "default");
    ini_text(out, "prusaSlicerVersion", "lithopipe-" LITHOPIPE_VERSION);
    ini_number(out, "usedMaterial", print->volume / 1000);
}

/* The printer does not read this one. PrusaSlicer's importer and UVtools do. */
static void write_slicer_profile(const struct print *print, struct bytes *out)
{
    const struct mask_printer *printer = &print->machine->mask;
    const struct panel *panel = &printer->panel;
    ini_number(out, "display_height", panel->size[1]);
    ini_number(out, "display_mirror_x", panel->mirrors[0]);
    ini_number(out, "display_mirror_y", panel->mirrors[1]);
    ini_text(out, "display_orientation", panel->is_portrait ? "portrait" : "landscape");
    ini_number(out, "display_pixels_x", panel->pixels[0]);
    ini_number(out, "display_pixels_y", panel->pixels[1]);
    ini_number(out, "display_width", panel->size[0]);
    ini_number(out, "exposure_time", printer->normal.exposure);
    ini_number(out, "faded_layers", fade_layers(printer));
    ini_number(out, "gamma_correction", 1);
    ini_number(out, "initial_exposure_time", printer->bottom.exposure);
    ini_number(out, "initial_layer_height", print->layer_height);
    ini_number(out, "layer_height", print->layer_height);
    ini_number(out, "max_print_height", panel->max_z);
    ini_text(out, "printer_model", printer->model);
    ini_text(out, "printer_settings_id", print->machine->name);
    ini_text(out, "printer_technology", "SLA");
    ini_text(out, "printer_variant", "default");
}

static bool add_thumbnail(struct sl1 *sl1, const struct print *print, int width, int height,
                          struct error *err)
{
    char name[64];
    snprintf(name, sizeof name, "thumbnail/thumbnail%dx%d.png", width, height);
    struct picture picture = { 0 };
    struct bytes png = { 0 };
    bool ok = preview_draw(print->preview, width, height, &picture, err)
              && picture_to_png(&picture, &png, err) && zipstream_add(&sl1->zip, name, &png, err);
    bytes_free(&png);
    picture_free(&picture);
    return ok;
}

static bool finish(void *state, const struct print *print, struct error *err)
{
    struct sl1 *sl1 = state;
    struct bytes config = { 0 };
    struct bytes profile = { 0 };
    write_config(print, &config);
    write_slicer_profile(print, &profile);
    bool ok = zipstream_add(&sl1->zip, "config.ini", &config, err)
              && zipstream_add(&sl1->zip, "prusaslicer.ini", &profile, err)
              && add_thumbnail(sl1, print, 400, 400, err)
              && add_thumbnail(sl1, print, 800, 480, err) && zipstream_finish(&sl1->zip, err)
              && output_commit(sl1->zip.output, err);
    bytes_free(&profile);
    bytes_free(&config);
    return ok;
}

static void free_state(void *state)
{
    struct sl1 *sl1 = state;
    output_free(sl1->zip.output);
    zipstream_free(&sl1->zip);
}

const struct job_format sl1_format = {
    .state_size = sizeof(struct sl1),
    .has_previews = true,
    .start = start,
    .encode = encode,
    .add = add,
    .finish = finish,
    .free = free_state,
};
