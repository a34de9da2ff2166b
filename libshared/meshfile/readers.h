/* The readers behind meshfile_parse, one for each format. */
#ifndef LITHOPIPE_MESHFILE_READERS_H
#define LITHOPIPE_MESHFILE_READERS_H

#include "meshfile/meshfile.h"

#define OPEN_LAST_LINE_DOUBT "its last line has no line end (add one if the file is whole)"

/* Whether the triangle count in a binary STL's header accounts for exactly this size. */
bool stl_binary_fits_exactly(const struct bytes *content);

/* Whether the bytes where a binary STL has its first triangles look like coordinates. */
bool stl_binary_is_likely(const struct bytes *content);
bool stl_binary_read(const struct bytes *content, struct meshfile *file, struct error *err);

/* Some writers pad a solid's name with NULs. This blanks them, so that the file passes as text. */
void stl_text_clean_names(struct bytes *content);

/* These take text that text_normalise has been through. */
bool stl_text_is_likely(char *text);
bool stl_text_read(char *text, struct meshfile *file, struct error *err);
bool obj_is_likely(char *text);
bool obj_read(char *text, struct meshfile *file, struct error *err);

/* The content needs a NUL after it. */
bool ply_is_likely(const struct bytes *content);
bool ply_read(struct bytes *content, struct meshfile *file, struct error *err);

bool threemf_read(const struct bytes *content, struct meshfile *file, struct error *err);

#endif
