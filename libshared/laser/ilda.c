/* The ILDA Image Data Transfer Format, in its format 5: x, y and true colour. */
#include <stdio.h>
#include <string.h>

#include "laser/format.h"
#include "laser/words.h"

enum {
    TRUE_COLOUR_2D = 5,
    NAME_SIZE = 8,
    RECORD_SIZE = 8,
    STATUS_AT = 4,
    STATUS_BLANKED = 0x40,
    STATUS_LAST = 0x80
};

static int power_levels(const struct laser_printer *printer)
{
    (void)printer;
    return 255;
}

static void append_name(struct bytes *out, const char *name)
{
    size_t size = strnlen(name, NAME_SIZE);
    bytes_append(out, name, size);
    bytes_append_zeros(out, NAME_SIZE - size);
}

static long frame_count(const struct laser_file *file)
{
    return file->last->first_piece + file->last->piece_count - file->first->first_piece;
}

static void write_header(struct bytes *out, const char *name, const char *company, int records,
                         long number, const struct laser_file *file)
{
    bytes_append_text(out, "ILDA");
    bytes_append_big_endian(out, TRUE_COLOUR_2D, 4);
    append_name(out, name);
    append_name(out, company);
    bytes_append_big_endian(out, records, 2);
    bytes_append_big_endian(out, number, 2);
    bytes_append_big_endian(out, frame_count(file), 2);
    bytes_append_zeros(out, 2);
}

static struct decimal frame_name(double z)
{
    struct decimal name = decimal_of(z * 1000, 3);
    for (int places = 2; places >= 0 && strlen(name.text) > NAME_SIZE; places--)
        name = decimal_of(z * 1000, places);
    return name;
}

static void write_records(const struct piece *piece, struct bytes *out)
{
    size_t size = (size_t)piece->sample_count * RECORD_SIZE;
    uint8_t *at = bytes_reserve(out, size);
    if (!at)
        return;
    uint8_t level = (uint8_t)piece->step->level;
    const uint8_t tails[2][4] = { { STATUS_BLANKED, 0, 0, 0 }, { 0, level, level, level } };
    for (int i = 0; i < piece->sample_count; i++, at += RECORD_SIZE) {
        struct sample sample = piece->samples[i];

        /* Turning the top bit takes 32768 away, in two's complement. */
        at[0] = (uint8_t)(sample.codes[0] >> 8 ^ 0x80);
        at[1] = (uint8_t)sample.codes[0];
        at[2] = (uint8_t)(sample.codes[1] >> 8 ^ 0x80);
        at[3] = (uint8_t)sample.codes[1];
        memcpy(at + STATUS_AT, tails[sample.is_lit], sizeof tails[0]);
    }
    at[STATUS_AT - RECORD_SIZE] |= STATUS_LAST;
    out->size += size;
}

static bool encode(const struct laser_job *job, const struct piece *piece, struct bytes *out,
                   struct error *err)
{
    (void)err;
    const struct laser_step *step = piece->step;
    struct laser_file file = job_file_of(job, step);
    char company[32];
    snprintf(company, sizeof company, "T%dR%d", step->beam, step->recoats && piece->index == 0);
    write_header(out, frame_name(step->z).text, company, piece->sample_count,
                 step->first_piece + piece->index - file.first->first_piece, &file);
    write_records(piece, out);
    return true;
}

static void end(const struct laser_job *job, const struct laser_file *file, struct bytes *out)
{
    (void)job;
    write_header(out, "", "", 0, 0, file);
}

const struct laser_format ilda_format = {
    .name = "ilda",
    .extension = ".ild",
    .is_binary = true,
    .is_calibrated = true,
    .highest_code = 65535,
    .most_pieces = 65535,
    .power_levels = power_levels,
    .encode = encode,
    .end = end,
};
