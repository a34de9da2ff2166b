/* A job file read as a stream of bytes or of lines, since it can be larger than memory. */
#ifndef LITHOPIPE_SCANREAD_JOBFILE_H
#define LITHOPIPE_SCANREAD_JOBFILE_H

#include "base/bytes.h"

struct jobfile {
    int descriptor;
    struct bytes buffer; /* after jobfile_open, the start of the file */
    size_t at;
    bool is_drained;

    bool is_text;
    bool is_plain; /* so far the text had no byte-order mark, wide characters or CR */
    bool follows_cr;
    bool is_in_padding;
};

/* Close the source whatever the result. */
bool jobfile_open(struct jobfile *source, const char *path, struct error *err);

/* Call it before anything is taken. The text is then as text_normalise would make it. */
bool jobfile_begin_text(struct jobfile *source, struct error *err);

/* The next line without its end, which the caller may change, or NULL after the last. */
bool jobfile_line(struct jobfile *source, char **line, struct error *err);

/* The next bytes, valid until the next call, or NULL if fewer are left. */
bool jobfile_take(struct jobfile *source, size_t size, const uint8_t **data, struct error *err);

void jobfile_close(struct jobfile *source);

#endif
