/* ILDA frames. Ours carry z in their name, and the tool and the recoat in their company field. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "scanread/format.h"
#include "scanread/samples.h"

enum {
    HEADER_SIZE = 32,
    NAME_SIZE = 8,
    BLANKED = 0x40,
    PALETTE = 2
};

struct layout {
    size_t size; /* of a record; 0 for a format that is not in the standard */
    bool has_z;
    bool has_colour;
};

static const struct layout layouts[] = {
    [0] = { .size = 8, .has_z = true },
    [1] = { .size = 6 },
    [PALETTE] = { .size = 3 },
    [4] = { .size = 10, .has_z = true, .has_colour = true },
    [5] = { .size = 8, .has_colour = true },
};

struct header {
    unsigned format;
    char name[NAME_SIZE + 1];
    char company[NAME_SIZE + 1];
    int count;
    int total;
};

struct ilda {
    struct beam *beam;
    struct remarks *remarks;
    struct jobfile *source;
    struct samples samples;
    long frame_count;
    int total; /* as the first frame says */
};

static void start(void *state, struct beam *beam, struct jobfile *source)
{
    *(struct ilda *)state = (struct ilda){
        .beam = beam,
        .remarks = &beam->remarks,
        .source = source,
        .samples = { .beam = beam,
                     .top_code = 65535,
                     .top_power = 255,
                     .rate = beam->machine->laser.rate },
    };
}

static int word_at(const uint8_t *data)
{
    return data[0] << 8 | data[1];
}

static bool read_header(struct ilda *job, struct header *header, struct error *err)
{
    const uint8_t *data;
    if (!jobfile_take(job->source, HEADER_SIZE, &data, err))
        return false;
    if (!data)
        return FAIL(err, "the job is cut short: a header with no points must end it");
    if (memcmp(data, "ILDA", 4) != 0)
        return FAIL(err, "its header does not begin with ILDA, so the file is damaged");
    *header = (struct header){ .format = data[7],
                               .count = word_at(data + 24),
                               .total = word_at(data + 28) };
    memcpy(header->name, data + 8, NAME_SIZE);
    memcpy(header->company, data + 16, NAME_SIZE);
    return (header->format < COUNT_OF(layouts) && layouts[header->format].size > 0)
           || FAIL(err, "format %u is not ILDA's 0, 1, 2, 4 or 5", header->format);
}

/* Reads T<index>R<0 or 1>. */
static bool parse_company(const char *company, long *tool, bool *recoats)
{
    size_t digits = strspn(company + 1, "0123456789");
    const char *rest = company + 1 + digits;
    *tool = strtol(company + 1, NULL, 10);
    *recoats = strcmp(rest, "R1") == 0;
    return company[0] == 'T' && digits > 0 && (*recoats || strcmp(rest, "R0") == 0);
}

static bool begin_foreign_frame(struct ilda *job, struct error *err)
{
    struct beam *beam = job->beam;
    if (beam->step.tool)
        return FAIL(err, "it names no tool, though the frames before it do");
    job->samples.has_position = false;
    if (beam->row)
        return true;
    beam->z = number_tidy((double)job->frame_count * beam->layer);
    if (job->frame_count == 1)
        remark(job->remarks, "it gives no z, so each frame is taken as a layer of %g", beam->layer);
    return true;
}

static bool begin_frame(struct ilda *job, const struct header *header, struct error *err)
{
    struct beam *beam = job->beam;
    const struct tools *tools = &beam->machine->tools;
    struct step step = { 0 };
    long index;
    if (!parse_company(header->company, &index, &step.recoats))
        return begin_foreign_frame(job, err);
    if (index >= tools->count)
        return FAIL(err, "it takes tool T%ld, but the last of %s is T%d", index,
                    beam->machine->profile.name, tools->count - 1);
    if (!number_parse(header->name, &step.z))
        return FAIL(err, "its name must be z in microns");
    step.z /= 1000;
    step.tool = &tools->items[index];
    if (step.z == beam->step.z && step.tool == beam->step.tool && !step.recoats)
        return true;
    if (job->samples.power != 0)
        remark(job->remarks, "the beam stays lit while z or the tool changes");
    beam->z = step.z;
    return beam_begin_step(beam, &step, err);
}

static bool read_point(struct ilda *job, const struct layout *layout, const uint8_t *record,
                       struct error *err)
{
    const uint8_t *status = record + (layout->has_z ? 6 : 4);
    int power = *status & BLANKED ? 0 : POWER_OF_TOOL;
    if (power != 0 && layout->has_colour) {
        power = MAX(status[1], MAX(status[2], status[3]));
        if (status[1] != status[2] || status[2] != status[3])
            remark(job->remarks, "red, green and blue differ; the greatest is taken as the power");
    }
    if (power != 0 && layout->has_z && word_at(record + 4) != 0)
        remark(job->remarks, "a point's own Z is not modelled, and is passed over");
    return samples_add(&job->samples, word_at(record) ^ 0x8000, word_at(record + 2) ^ 0x8000, power,
                       err);
}

static bool read_frame(void *state, bool *is_end, struct error *err)
{
    struct ilda *job = state;
    struct header header;
    const uint8_t *records;
    job->remarks->place = job->frame_count + 1;
    if (!read_header(job, &header, err))
        return false;
    *is_end = header.count == 0;
    if (*is_end)
        return true;
    const struct layout *layout = &layouts[header.format];
    if (!jobfile_take(job->source, header.count * layout->size, &records, err))
        return false;
    if (!records)
        return FAIL(err, "the job is cut short within this frame");
    if (header.format == PALETTE) {
        remark_unmodelled(job->remarks, "a palette");
        return true;
    }
    if (job->frame_count++ == 0)
        job->total = header.total;
    bool ok = begin_frame(job, &header, err);
    for (int i = 0; ok && i < header.count; i++)
        ok = read_point(job, layout, records + i * layout->size, err);
    return ok && samples_break(&job->samples, err);
}

static bool finish(void *state, struct error *err)
{
    struct ilda *job = state;
    const uint8_t *more;
    job->remarks->place = job->frame_count;
    if (job->samples.power != 0)
        remark(job->remarks, "the beam is still lit at the end");
    job->remarks->place = 0;
    if (job->total != job->frame_count)
        remark(job->remarks, "it has %ld frames, but its first header says %d", job->frame_count,
               job->total);
    if (!jobfile_take(job->source, HEADER_SIZE, &more, err))
        return false;
    if (more)
        remark(job->remarks, "what follows its closing header is passed over");
    return true;
}

const struct scan_format ilda_reader = { .is_binary = true,
                                         .state_size = sizeof(struct ilda),
                                         .start = start,
                                         .read_frame = read_frame,
                                         .finish = finish };
