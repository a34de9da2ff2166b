/* Cured layers wait in a scratch file, since a stack's grid must be known before its first page. */
#ifndef LITHOPIPE_EXPOSE_PILE_H
#define LITHOPIPE_EXPOSE_PILE_H

#include "expose/lattice.h"

/* What cured in some equal layers of a lattice. */
struct sheet {
    struct runs runs;
    int left; /* where the first pixel of the runs lies on the lattice */
    int top;
    int first_layer;
    int layer_count;
};

struct pile;

/* Free the pile whatever the result. The lattice must outlive it. */
bool pile_open(struct pile **pile, const struct lattice *lattice, struct error *err);

/* Sheets come in any order. Where they overlap, the stack has their union. */
bool pile_add(struct pile *pile, const struct sheet *sheet, struct error *err);

/* Writes the least stack that covers the --like stack and all that cured. */
bool pile_write(struct pile *pile, const char *job_name, const struct destination *destination,
                struct error *err);

/* NULL-safe. */
void pile_free(struct pile *pile);

#endif
