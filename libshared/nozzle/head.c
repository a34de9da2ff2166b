#include "nozzle/head.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "laser/gline.h"
#include "laser/words.h"
#include "nozzle/motion.h"

/* A fine bead takes a few microns of filament, so E needs more places than X and Y. */
#define FILAMENT_RESOLUTION 1e-6
#define MICRONS_PER_MM 1000

enum {
    FILAMENT_PLACES = 6,
    FULL_FAN = 255
};

static int index_of(const struct head *head)
{
    return (int)(head->nozzle - head->machine->tools.items);
}

static char *put_word(char *at, char letter, double value, int places)
{
    *at++ = ' ';
    *at++ = letter;
    return decimal_put(at, value, places);
}

/* A G1 line with a value for each letter, then any filament, and the speed if that is new. */
static void write_move(struct head *head, const char *letters, const double *values,
                       double filament, double speed)
{
    char *start = head->out ? (char *)bytes_reserve(head->out, (size_t)5 * DECIMAL_SIZE) : NULL;
    if (!start)
        return;
    char *at = stpcpy(start, "G1");
    for (; *letters; letters++)
        at = put_word(at, *letters, *values++, GLINE_PLACES);
    if (filament != 0) {
        double rounded = round((filament + head->owed) / FILAMENT_RESOLUTION) * FILAMENT_RESOLUTION;
        head->owed += filament - rounded;
        at = put_word(at, 'E', rounded, FILAMENT_PLACES);
    }
    double feed = fmax(floor(speed * 600) / 10, 0.1); /* mm a minute, never above the limit */
    if (feed != head->feed)
        at = put_word(at, 'F', feed, 1);
    head->feed = feed;
    *at++ = '\n';
    head->out->size += (size_t)(at - start);
}

static void set_retracted(struct head *head, bool is_retracted)
{
    double length = head->nozzle->nozzle.retraction;
    double speed = head->machine->nozzles.retraction_speed;
    if (length == 0 || head->is_retracted[index_of(head)] == is_retracted)
        return;
    head->is_retracted[index_of(head)] = is_retracted;
    write_move(head, "", NULL, is_retracted ? -length : length, speed);
    head->costs[index_of(head)].overhead_seconds += length / speed;
}

static void move_to_height(struct head *head, double z)
{
    const struct nozzle_printer *printer = &head->machine->nozzles;
    z = fmin(z, printer->size[2]);
    if (z == head->position[2])
        return;
    write_move(head, "Z", &z, 0, printer->z_speed);
    if (head->nozzle)
        head->costs[index_of(head)].jump_seconds +=
            motion_seconds(printer, fabs(z - head->position[2]), printer->z_speed);
    head->position[2] = z;
}

static void travel(struct head *head, const double to[2])
{
    const struct nozzle_printer *printer = &head->machine->nozzles;
    struct tool_cost *cost = &head->costs[index_of(head)];
    double length =
        head->is_placed ? hypot(to[0] - head->position[0], to[1] - head->position[1]) : 0;
    bool is_long = length > printer->short_travel;
    if (is_long)
        set_retracted(head, true);
    move_to_height(head, fmax(head->position[2], head->top + (is_long ? printer->lift : 0)));
    write_move(head, "XY", to, 0, printer->travel_speed);
    cost->jump_length += length * MICRONS_PER_MM;
    cost->jump_seconds += motion_seconds(printer, length, printer->travel_speed);
    move_to_height(head, head->top);
    set_retracted(head, false);
    head->is_placed = true;
}

/* The user's commands may leave any mode and speed, and the head anywhere. */
static void run_script(struct head *head, const char *script)
{
    struct decimal z = decimal_of(head->top, GLINE_PLACES);
    struct decimal slot = decimal_of(head->nozzle->nozzle.slot, 0);
    const struct gline_variable variables[] = {
        { "{z}", z.text }, { "{slot}", slot.text }, { "{tool}", head->nozzle->name }, { 0 }
    };
    if (!head->out || !gline_script(head->out, script, variables))
        return;
    bytes_append_text(head->out, "G90\nM83\n");
    head->feed = 0;
    write_move(head, "Z", &head->position[2], 0, head->machine->nozzles.z_speed);
}

static void change_nozzle(struct head *head, const struct tool *nozzle)
{
    const struct nozzle_printer *printer = &head->machine->nozzles;
    if (head->nozzle) {
        set_retracted(head, true);
        head->changes++;
    }
    move_to_height(head, head->top + printer->change_lift);
    head->nozzle = nozzle;
    head->feed = 0;
    if (head->out) {
        bytes_printf(head->out, "T%d\n", nozzle->nozzle.slot);
        gline_write(head->out, "M109", "S", &nozzle->nozzle.temperature);
    }
    run_script(head, printer->tool_change);
}

static bool lies_on_bed(const struct bead_layer *layer)
{
    return layer->top < layer->height * (1 + GRID_TOLERANCE);
}

static double speed_of(const struct head *head, const struct bead_layer *layer,
                       const struct path *path, double section)
{
    if (head->forced_speed > 0)
        return head->forced_speed;
    double speed = tool_speed(head->nozzle, path->role);
    if (lies_on_bed(layer))
        speed = fmin(speed, head->machine->nozzles.first_layer_speed);
    double most_flow = head->nozzle->nozzle.max_flow;
    return most_flow > 0 ? fmin(speed, most_flow / section) : speed;
}

static void lay_path(struct head *head, const struct bead_layer *layer, const struct paths *paths,
                     const struct path *path)
{
    const struct nozzle_printer *printer = &head->machine->nozzles;
    double(*points)[2] = paths->points + path->first_point;
    double section = path->width * layer->height * layer->fullness;
    double filament = section / filament_area(printer); /* for each mm of the bead */
    double speed = speed_of(head, layer, path, section);
    double ends = bead_end_length(paths, path);
    travel(head, points[0]);
    if (ends > 0)
        write_move(head, "", NULL, ends * filament, speed * filament);
    double length = 0;
    double unwritten = 0;
    for (size_t i = 1; i < path->point_count; i++) {
        double piece = hypot(points[i][0] - points[i - 1][0], points[i][1] - points[i - 1][1]);
        length += piece;
        unwritten += piece;

        /* A move that rounds to nothing would drive the filament at the head's speed. */
        if (unwritten >= 100 * GLINE_RESOLUTION) {
            write_move(head, "XY", points[i], unwritten * filament, speed);
            unwritten = 0;
        }
    }
    memcpy(head->position, points[path->point_count - 1], sizeof *points);

    struct tool_cost *cost = &head->costs[layer->nozzle];
    head->volumes[layer->nozzle] += (length + ends) * section;
    cost->paths++;
    cost->path_length += length * MICRONS_PER_MM;
    if (!head->out)
        cost->write_seconds +=
            ends / speed + motion_path_seconds(printer, paths, path, speed, head->speeds);
}

static void announce(struct head *head, const struct bead_layer *layer, bool is_higher)
{
    const struct nozzle_printer *printer = &head->machine->nozzles;
    if (is_higher)
        bytes_printf(head->out, ";LAYER_CHANGE\n;Z:%s\n",
                     decimal_of(layer->top, GLINE_PLACES).text);
    bytes_printf(head->out, ";HEIGHT:%s\n", decimal_of(layer->height, GLINE_PLACES).text);

    /* Beads on the bed hold better if they cool slowly. */
    bool wants_fan = printer->fan > 0 && !lies_on_bed(layer);
    if (wants_fan != head->is_fan_on)
        bytes_printf(head->out, "M106 S%ld\n",
                     wants_fan ? lround(printer->fan * FULL_FAN / 100) : 0);
    head->is_fan_on = wants_fan;
}

bool head_lay(struct head *head, const struct bead_layer *layer, const struct paths *paths)
{
    const struct tool *nozzle = &head->machine->tools.items[layer->nozzle];
    bool is_higher = layer->top > head->top;
    if (!ARRAY_RESERVE(head->speeds, head->speed_capacity, paths->point_count))
        return false;
    head->top = layer->top;
    head->costs[layer->nozzle].layers++;
    if (head->out)
        announce(head, layer, is_higher);
    if (nozzle != head->nozzle)
        change_nozzle(head, nozzle);
    if (is_higher && head->machine->nozzles.layer_change[0]) {
        move_to_height(head, fmax(head->position[2], head->top));
        run_script(head, head->machine->nozzles.layer_change);
    }
    for (const struct path *path = paths->items; path < paths->items + paths->count; path++)
        lay_path(head, layer, paths, path);
    for (struct tool_cost *cost = head->costs; cost < head->costs + MOST_TOOLS; cost++)
        cost->seconds = cost->write_seconds + cost->jump_seconds + cost->overhead_seconds;
    return true;
}

void head_park(struct head *head)
{
    set_retracted(head, true);
    move_to_height(head, head->top + head->machine->nozzles.change_lift);
}

double head_seconds(const struct head *head)
{
    const struct nozzle_printer *printer = &head->machine->nozzles;
    double seconds = printer->start_time + (double)head->changes * printer->change_time;
    for (int i = 0; i < MOST_TOOLS; i++)
        seconds += head->costs[i].seconds;
    return seconds;
}

void head_free(struct head *head)
{
    free(head->speeds);
}
