/* The state of a two-photon printer, which GWL's points and commands turn into strokes. */
#ifndef LITHOPIPE_EXPOSE_GWL_PRINTER_H
#define LITHOPIPE_EXPOSE_GWL_PRINTER_H

#include "base/reporter.h"
#include "expose/gwl_math.h"
#include "expose/gwl_text.h"
#include "expose/stroke.h"
#include "machine/machine.h"

struct gwl_point {
    double position[3]; /* with the offsets */
    double power;       /* NAN for the LaserPower that is set */
};

struct gwl_printer {
    const struct machine *machine;
    struct strokes *strokes;
    struct gwl_line line; /* that is being obeyed */

    double offset[3];
    double stage[3]; /* z is the focus drive */
    double power;    /* these four are NAN until the job sets them */
    double speed;
    double inverts_z;
    double first_interface;
    double power_scaling;
    bool is_piezo;
    bool ignores_point_powers;
    bool has_written;
    bool began_in_piezo_mode;

    struct gwl_point *points; /* the polyline that waits for Write */
    size_t point_count;
    size_t point_capacity;
    struct gwl_line first_point_line;

    /* Warnings wait for the end, so that a job that fails gives one line. */
    struct bytes warnings;
    struct bytes named_commands;
    unsigned given_warnings;
    long stray_count; /* of points beyond the machine's reach */
    struct gwl_line first_stray_line;
    struct gwl_point first_stray;
    bool first_stray_is_in_field;
};

void gwl_printer_init(struct gwl_printer *printer, const struct machine *machine,
                      struct strokes *strokes);

/* These act for printer->line. A point has three numbers, or four with its power. */
bool gwl_printer_point(struct gwl_printer *printer, const double *numbers, int count,
                       struct error *err);
bool gwl_printer_write(struct gwl_printer *printer, struct error *err);
bool gwl_printer_command(struct gwl_printer *printer, const struct gwl_variables *variables,
                         const char *text, struct error *err);
void gwl_printer_warn(struct gwl_printer *printer, const char *format, ...) PRINTF_LIKE(2);

/* Gives out the warnings. Refuses a job that writes nothing. */
bool gwl_printer_finish(struct gwl_printer *printer, const struct reporter *reporter,
                        struct error *err);

void gwl_printer_free(struct gwl_printer *printer);

#endif
