/*
 * A triply periodic function whose high values are the solid, with a mean of 0 and a deviation of
 * 1. A corner of a cell lies at the model's origin. Phases count in periods.
 */
#ifndef LITHOPIPE_INFILL_LATTICE_H
#define LITHOPIPE_INFILL_LATTICE_H

#include "infill/cell.h"
#include "infill/request.h"
#include "stack/grid.h"

/* Set the type and the period, and leave the rest zero. */
struct lattice {
    enum surface_type type;
    double period;
    float *relaxed; /* a cell, or NULL for the nodal formula */

    /* For each column of the grid: cos x, sin x and cos 2x, or its place in the relaxed cell. */
    float *cosines;
    float *sines;
    float *doubled;
    int *samples;
    float *fractions;
};

/* The function along one line in x. */
struct lattice_line {
    float constant;
    float cosine;
    float sine;
    float doubled;
    float samples[CELL_SIDE + 1];
};

/* Fails if the surface comes apart as it relaxes at this density. */
bool lattice_relax(struct lattice *lattice, double density, struct error *err);

/* Prepares lattice_span for a grid whose columns are moved by `shift`. False without memory. */
bool lattice_set_columns(struct lattice *lattice, const struct grid *grid, double shift);

void lattice_line(const struct lattice *lattice, double y_phase, double z_phase,
                  struct lattice_line *line);
float lattice_value(const struct lattice *lattice, const struct lattice_line *line, double x_phase);

/* Fills values[left] up to values[right], which is left out. */
void lattice_span(const struct lattice *lattice, const struct lattice_line *line, int left,
                  int right, float *values);

void lattice_sample_cell(const struct lattice *lattice, float *cell);
void lattice_free(struct lattice *lattice);

#endif
