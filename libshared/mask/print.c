#include "mask/print.h"

#include "base/text.h"

struct layer_recipe print_recipe(const struct print *print, int layer)
{
    const struct mask_printer *printer = &print->machine->mask;
    int bottom_layers = printer->bottom_layers;
    int transition_layers = printer->transition_layers;
    if (!print->lifts) {
        /* Tilting printers know only a fade from the first layer on. */
        transition_layers += bottom_layers - 1;
        bottom_layers = 1;
    }
    if (layer < bottom_layers)
        return printer->bottom;
    struct layer_recipe recipe = printer->normal;
    int steps_left = bottom_layers + transition_layers - layer;
    if (steps_left > 0)
        recipe.exposure +=
            (printer->bottom.exposure - recipe.exposure) * steps_left / (transition_layers + 1);
    return recipe;
}

double print_seconds(const struct print *print)
{
    const struct mask_printer *printer = &print->machine->mask;
    double seconds = 0;
    for (int layer = 0; layer < print->layer_count; layer++) {
        struct layer_recipe recipe = print_recipe(print, layer);
        seconds += recipe.exposure + printer->layer_overhead;
        if (!print->lifts)
            continue;
        seconds +=
            printer->wait_before_lift + printer->wait_after_lift + printer->wait_after_retract;
        seconds += 60 * recipe.lift_distance * (1 / recipe.lift_speed + 1 / recipe.retract_speed);
    }
    return seconds;
}

void ini_number(struct bytes *out, const char *key, double value)
{
    /* No exponent, which printers' parsers may not take. */
    bytes_printf(out, "%s = %.6f", key, value);
    while (!out->failed && out->data[out->size - 1] == '0')
        out->size--;
    if (!out->failed && out->data[out->size - 1] == '.')
        out->size--;
    bytes_append_text(out, "\n");
}

void ini_text(struct bytes *out, const char *key, const char *text)
{
    bytes_printf(out, "%s = ", key);
    text_append_printable(out, text, SIZE_MAX);
    bytes_append_text(out, "\n");
}
