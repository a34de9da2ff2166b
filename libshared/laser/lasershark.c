/* The text that lasershark_stdin reads. */
#include <stdio.h>
#include <string.h>

#include "laser/format.h"
#include "laser/words.h"

enum {
    HIGHEST = 4095,
    TAIL_SIZE = 16, /* of "4095,4095,1,1\n" */
    LINE_SIZE = 32
};

static int power_levels(const struct laser_printer *printer)
{
    (void)printer;
    return HIGHEST;
}

static void begin(const struct laser_job *job, const struct laser_file *file, struct bytes *out)
{
    (void)file;
    bytes_printf(out, "r=%d\n#lithopipe job for ", job->machine->laser.rate);
    append_plain_name(out, job->machine->name);
    bytes_append_text(out, "\ne=1\n");
}

/* What follows a sample's position: both analogue outputs, the TTL output and the interlock. */
struct tail {
    char text[TAIL_SIZE];
    int size;
};

static struct tail tail_for(int output, int level)
{
    struct tail tail = { 0 };
    tail.size = snprintf(tail.text, sizeof tail.text, "%d,%d,%d,1\n",
                         output == OUTPUT_B ? 0 : level, output == OUTPUT_A ? 0 : level, level > 0);
    return tail;
}

/* A code and a comma. Every digit is stored, and a leading zero is then written over. */
static inline char *put_code(char *at, unsigned code)
{
    unsigned hundreds = code / 100;
    unsigned rest = code % 100;
    *at = (char)('0' + hundreds / 10);
    at += code >= 1000;
    *at = (char)('0' + hundreds % 10);
    at += code >= 100;
    *at = (char)('0' + rest / 10);
    at += code >= 10;
    at[0] = (char)('0' + rest % 10);
    at[1] = ',';
    return at + 2;
}

static void write_samples(const struct piece *piece, int output, struct bytes *out)
{
    const struct tail tails[2] = { tail_for(output, 0), tail_for(output, piece->step->level) };
    char *start = (char *)bytes_reserve(out, (size_t)piece->sample_count * LINE_SIZE);
    if (!start)
        return;
    char *at = start;
    for (int i = 0; i < piece->sample_count; i++) {
        struct sample sample = piece->samples[i];
        at[0] = 's';
        at[1] = '=';
        at = put_code(put_code(at + 2, sample.codes[0]), sample.codes[1]);
        memcpy(at, tails[sample.is_lit].text, TAIL_SIZE);
        at += tails[sample.is_lit].size;
    }
    out->size += (size_t)(at - start);
}

static bool encode(const struct laser_job *job, const struct piece *piece, struct bytes *out,
                   struct error *err)
{
    (void)err;
    if (piece->index == 0) {
        bytes_append_text(out, "p=");
        job_describe_step(job, piece->step, out);
        bytes_append_text(out, "\n");
    }
    write_samples(piece, job->machine->laser.output, out);

    /* The next step's line, and e=0, would otherwise overtake the queued samples. */
    if (piece_is_last(piece))
        bytes_append_text(out, "f=1\n");
    return true;
}

static void end(const struct laser_job *job, const struct laser_file *file, struct bytes *out)
{
    (void)job;
    (void)file;
    bytes_append_text(out, "e=0\n");
}

const struct laser_format lasershark_format = {
    .name = "lasershark",
    .extension = ".txt",
    .is_calibrated = true,
    .highest_code = HIGHEST,
    .power_levels = power_levels,
    .begin = begin,
    .encode = encode,
    .end = end,
};
