#include "mask/pngs.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "codec/runpng.h"
#include "mask/format.h"

#define SETTINGS_NAME "job.ini"

struct pngs {
    struct runpng_code code;
    struct folder *folder;
    int most_layers;
};

static bool is_layer_name(const char *name)
{
    size_t digits = strspn(name, "0123456789");
    return digits >= 5 && strcmp(name + digits, ".png") == 0;
}

bool pngs_is_folder(const char *path)
{
    struct stat status;
    return text_has_extension(path, "/") || (stat(path, &status) == 0 && S_ISDIR(status.st_mode));
}

bool pngs_open(struct folder **folder, const char *path, struct error *err)
{
    return folder_open(folder, path, SETTINGS_NAME, is_layer_name, err);
}

bool pngs_add(struct folder *folder, int index, int most_images, const struct bytes *png,
              struct error *err)
{
    char name[32];
    snprintf(name, sizeof name, "%0*d.png", most_images > 100000 ? 6 : 5, index);
    return folder_add(folder, name, png, err);
}

bool pngs_commit(struct folder *folder, const struct bytes *settings, struct error *err)
{
    return folder_add(folder, SETTINGS_NAME, settings, err) && folder_commit(folder, err);
}

static bool start(void *state, const struct print *print, const char *path, struct error *err)
{
    struct pngs *pngs = state;
    runpng_prepare(&pngs->code);
    pngs->most_layers = print->most_layers;
    return pngs_open(&pngs->folder, path, err);
}

static void encode(const void *state, const struct print *print, int layer,
                   const struct runs *image, struct bytes *out)
{
    (void)layer;
    const struct pngs *pngs = state;
    runpng_encode(&pngs->code, image, print->image_pitch[0], print->image_pitch[1], out);
}

static bool add(void *state, int layer, const struct bytes *encoded, struct error *err)
{
    struct pngs *pngs = state;
    return pngs_add(pngs->folder, layer, pngs->most_layers, encoded, err);
}

static void write_settings(const struct print *print, struct bytes *out)
{
    const struct mask_printer *printer = &print->machine->mask;
    bytes_append_text(out, "[job]\n");
    ini_text(out, "machine", print->machine->name);
    ini_text(out, "resin", printer->resin_name);
    ini_number(out, "layers", print->layer_count);
    ini_number(out, "layer", print->layer_height);
    ini_number(out, "column_pitch", print->image_pitch[0]);
    ini_number(out, "row_pitch", print->image_pitch[1]);
    ini_number(out, "exposure", printer->normal.exposure);
    ini_number(out, "bottom_exposure", printer->bottom.exposure);
    ini_number(out, "bottom_layers", printer->bottom_layers);
    ini_number(out, "transition_layers", printer->transition_layers);
    if (print->lifts) {
        ini_number(out, "lift_distance", printer->normal.lift_distance);
        ini_number(out, "lift_speed", printer->normal.lift_speed);
        ini_number(out, "retract_speed", printer->normal.retract_speed);
    }
    ini_number(out, "volume_ml", print->volume / 1000);
    ini_number(out, "seconds", print_seconds(print));
}

static bool finish(void *state, const struct print *print, struct error *err)
{
    struct pngs *pngs = state;
    struct bytes settings = { 0 };
    write_settings(print, &settings);
    bool ok = pngs_commit(pngs->folder, &settings, err);
    bytes_free(&settings);
    return ok;
}

static void free_state(void *state)
{
    folder_free(((struct pngs *)state)->folder);
}

const struct job_format png_format = {
    .state_size = sizeof(struct pngs),
    .start = start,
    .encode = encode,
    .add = add,
    .finish = finish,
    .free = free_state,
};
