/* Text and pictures within an HTML page. */
#ifndef LITHOPIPE_REPORT_HTML_H
#define LITHOPIPE_REPORT_HTML_H

#include "base/bytes.h"

/* For an element's content or a quoted attribute. Line breaks stay, and other controls become '?'.
 */
void html_append_text(struct bytes *out, const char *text, size_t size);

/* An img element that holds the picture itself. */
void html_append_png(struct bytes *out, const struct bytes *png, const char *description);

/* A hidden element whose text a script can read as it was given. */
void html_append_data(struct bytes *out, const char *id, struct bytes *text);

/* The files of this folder, which the build turns into these strings. */
extern const char report_page_html[];
extern const char report_page_css[];
extern const char report_layers_js[];
extern const char report_summary_js[];

#endif
