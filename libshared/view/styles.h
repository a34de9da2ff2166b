/* The styles of view. Each reads its subject to the end and fills the figure. */
#ifndef LITHOPIPE_VIEW_STYLES_H
#define LITHOPIPE_VIEW_STYLES_H

#include "view/figure.h"
#include "view/subject.h"

bool draw_layer(struct subject *subject, struct figure *figure, struct error *err);
bool draw_sheet(struct subject *subject, struct figure *figure, struct error *err);
bool draw_sections(struct subject *subject, struct figure *figure, struct error *err);
bool draw_solid(struct subject *subject, struct figure *figure, struct error *err);

#endif
