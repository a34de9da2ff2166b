#include "codec/zipstream.h"

#include <libdeflate.h>
#include <string.h>

enum {
    LOCAL_SIGNATURE = 0x04034b50,
    CENTRAL_SIGNATURE = 0x02014b50,
    END_SIGNATURE = 0x06054b50,
    VERSION = 20,
    MADE_ON_UNIX = 3 << 8,
    MOST_MEMBERS = 65534
};

/* The fields that the local header and the directory share. */
static void append_facts(const struct zipstream *zip, const char *name, uint32_t crc, size_t size,
                         struct bytes *out)
{
    const struct tm *time = &zip->time;
    bytes_append_little_endian(out, VERSION, 2);
    bytes_append_zeros(out, 4); /* no flags, and stored */
    bytes_append_little_endian(out, time->tm_hour << 11 | time->tm_min << 5 | time->tm_sec / 2, 2);
    bytes_append_little_endian(
        out, (time->tm_year - 80) << 9 | (time->tm_mon + 1) << 5 | time->tm_mday, 2);
    bytes_append_little_endian(out, crc, 4);
    bytes_append_little_endian(out, size, 4);
    bytes_append_little_endian(out, size, 4);
    bytes_append_little_endian(out, strlen(name), 2);
    bytes_append_zeros(out, 2); /* no extra field */
}

bool zipstream_add(struct zipstream *zip, const char *name, const struct bytes *content,
                   struct error *err)
{
    uint64_t offset = output_size(zip->output);
    if (++zip->member_count > MOST_MEMBERS
        || offset + content->size + zip->directory.size + 4096 > UINT32_MAX)
        return FAIL(err, "the job is too large for a zip: over %d files or 4 GiB", MOST_MEMBERS);
    uint32_t crc = libdeflate_crc32(0, content->data, content->size);

    bytes_clear(&zip->header);
    bytes_append_little_endian(&zip->header, LOCAL_SIGNATURE, 4);
    append_facts(zip, name, crc, content->size, &zip->header);
    bytes_append_text(&zip->header, name);

    bytes_append_little_endian(&zip->directory, CENTRAL_SIGNATURE, 4);
    bytes_append_little_endian(&zip->directory, MADE_ON_UNIX | VERSION, 2);
    append_facts(zip, name, crc, content->size, &zip->directory);
    bytes_append_zeros(&zip->directory, 6); /* no comment, the first disk, binary */
    bytes_append_little_endian(&zip->directory, 0100644U << 16, 4);
    bytes_append_little_endian(&zip->directory, offset, 4);
    bytes_append_text(&zip->directory, name);
    return output_write_bytes(zip->output, &zip->header, err)
           && output_write_bytes(zip->output, content, err);
}

bool zipstream_finish(struct zipstream *zip, struct error *err)
{
    struct bytes *out = &zip->directory;
    size_t directory_size = out->size;
    bytes_append_little_endian(out, END_SIGNATURE, 4);
    bytes_append_zeros(out, 4); /* all on the first disk */
    bytes_append_little_endian(out, zip->member_count, 2);
    bytes_append_little_endian(out, zip->member_count, 2);
    bytes_append_little_endian(out, directory_size, 4);
    bytes_append_little_endian(out, output_size(zip->output), 4);
    bytes_append_zeros(out, 2); /* no comment */
    return output_write_bytes(zip->output, out, err);
}

void zipstream_free(struct zipstream *zip)
{
    bytes_free(&zip->header);
    bytes_free(&zip->directory);
}
