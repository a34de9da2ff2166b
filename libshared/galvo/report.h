/* A calibration's residuals as text, as JSON and as a picture. Each is appended. */
#ifndef LITHOPIPE_GALVO_REPORT_H
#define LITHOPIPE_GALVO_REPORT_H

#include "galvo/residuals.h"

void galvo_report_text(const struct residuals *residuals, struct bytes *out);
void galvo_report_json(const struct residuals *residuals, struct bytes *out);
bool galvo_report_picture(const struct residuals *residuals, struct bytes *png, struct error *err);

#endif
