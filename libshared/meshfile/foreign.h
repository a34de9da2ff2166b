/* Recognising files that are no mesh of ours, so that the refusal can say what they are. */
#ifndef LITHOPIPE_MESHFILE_FOREIGN_H
#define LITHOPIPE_MESHFILE_FOREIGN_H

#include "base/bytes.h"

/* Fills err with what the content is, as far as that can be told, and the remedy. */
void foreign_describe(const struct bytes *content, bool is_text, struct error *err);

/* Whether the content begins with the signature of another format. */
bool foreign_has_signature(const struct bytes *content);

#endif
