/* A Y4M video as a reel, a frame at a time. Only its luma is light. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/input.h"
#include "base/number.h"
#include "base/text.h"
#include "expose/axial_reel.h"

enum {
    LONGEST_LINE = 1024,
    LIMITED_BLACK = 16,
    LIMITED_WHITE = 235
};

static const char MAGIC[] = "YUV4MPEG2 ";

struct video {
    int descriptor;
    struct bytes *buffer; /* it starts with what is read next */
    double size[2];
    const char *colours;
    const char *range;
    const char *kind;
};

/* Until the buffer has that many bytes, or the input ends. */
static bool fill(int descriptor, struct bytes *buffer, size_t size, struct error *err)
{
    for (size_t count = 1; count > 0 && buffer->size < size;) {
        if (!input_read_some(descriptor, size - buffer->size, buffer, &count, err))
            return false;
    }
    return true;
}

static void drop(struct bytes *buffer, size_t size)
{
    buffer->size -= size;
    memmove(buffer->data, buffer->data + size, buffer->size);
}

static bool has_at(const struct bytes *start, size_t offset, const char *mark)
{
    return start->size >= offset + strlen(mark)
           && memcmp(start->data + offset, mark, strlen(mark)) == 0;
}

bool y4m_read_start(int descriptor, struct bytes *start, struct error *err)
{
    return fill(descriptor, start, LONGEST_LINE, err);
}

bool is_y4m(const struct bytes *start)
{
    return has_at(start, 0, MAGIC);
}

static bool refuse_other_file(const struct reel *reel, const struct bytes *start, struct error *err)
{
    bool is_coded_video = has_at(start, 4, "ftyp") || has_at(start, 0, "\x1a\x45\xdf\xa3")
                          || has_at(start, 8, "AVI ");
    if (!is_coded_video)
        return FAIL(err, "is no Y4M video or folder of PNGs, which %s takes",
                    reel->job.machine->profile.name);
    struct bytes name = { 0 };
    text_append_shell_word(&name,
                           strcmp(reel->job.name, input_name("-")) == 0 ? "-" : reel->job.name);
    error_set(err,
              "is an mp4 or other coded video; decode it with: ffmpeg -i %s -f yuv4mpegpipe - | "
              "expose --turns N ...",
              bytes_text(&name));
    bytes_free(&name);
    return false;
}

static bool parse_rate(const char *text, double *rate)
{
    double frames;
    double seconds;
    const char *colon = number_scan(text, &frames);
    if (!colon || *colon != ':' || !number_parse(colon + 1, &seconds))
        return false;
    *rate = frames / seconds;
    return true;
}

static const char *after(const char *tag, const char *name)
{
    return strncmp(tag, name, strlen(name)) == 0 ? tag + strlen(name) : NULL;
}

/* False for a tag that we know, with a value that we cannot take. */
static bool take_tag(struct reel *reel, struct video *video, const char *tag)
{
    if (tag[0] == 'W' || tag[0] == 'H')
        return number_parse(tag + 1, &video->size[tag[0] == 'H']);
    if (tag[0] == 'F')
        return parse_rate(tag + 1, &reel->frame_rate);
    if (tag[0] == 'I')
        return strcmp(tag, "Ip") == 0 || strcmp(tag, "I?") == 0;
    if (after(tag, "XTURNS="))
        return number_parse(after(tag, "XTURNS="), &reel->turns);
    if (after(tag, "XANGLE0="))
        return number_parse(after(tag, "XANGLE0="), &reel->angle0);
    if (after(tag, "XCOLORRANGE=")) {
        video->range = after(tag, "XCOLORRANGE=");
        return strcmp(video->range, "FULL") == 0 || strcmp(video->range, "LIMITED") == 0;
    }
    if (after(tag, "XKIND="))
        video->kind = after(tag, "XKIND=");
    if (tag[0] == 'C')
        video->colours = tag + 1;
    return true;
}

/* The video's texts point into the line. */
static bool read_header(struct reel *reel, struct video *video, char line[LONGEST_LINE],
                        struct error *err)
{
    const uint8_t *data = video->buffer->data;
    size_t size = 0;
    for (; size < video->buffer->size && data[size] != '\n'; size++)
        line[size] = (char)(data[size] >= ' ' && data[size] <= '~' ? data[size] : '?');
    if (size == video->buffer->size)
        return FAIL(err, "its header is cut short or damaged");
    line[size] = '\0';
    drop(video->buffer, size + 1);
    char *rest;
    for (char *tag = strtok_r(line + strlen(MAGIC), " ", &rest); tag;
         tag = strtok_r(NULL, " ", &rest)) {
        if (!take_tag(reel, video, tag))
            return FAIL(err, "its header has '%.40s', which is not valid in a job", tag);
    }
    return reel_check_kind(video->kind, err)
           && frames_check_size(&reel->job, video->size[0], video->size[1], err);
}

static bool find_frame_size(const struct video *video, size_t *size, struct error *err)
{
    static const struct {
        const char *name;
        size_t planes; /* of chroma, each of whose samples covers this many pixels: */
        size_t columns;
        size_t rows;
    } layouts[] = { { "mono", 0, 1, 1 },     { "420", 2, 2, 2 },      { "420jpeg", 2, 2, 2 },
                    { "420mpeg2", 2, 2, 2 }, { "420paldv", 2, 2, 2 }, { "422", 2, 2, 1 },
                    { "444", 2, 1, 1 } };
    size_t width = (size_t)video->size[0];
    size_t height = (size_t)video->size[1];
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (strcmp(video->colours, layouts[i].name) != 0)
            continue;
        size_t columns = (width + layouts[i].columns - 1) / layouts[i].columns;
        size_t rows = (height + layouts[i].rows - 1) / layouts[i].rows;
        *size = width * height + layouts[i].planes * columns * rows;
        return true;
    }
    return FAIL(err, "its pixels are C%.20s; make them 8-bit grey with ffmpeg -pix_fmt gray",
                video->colours);
}

/* Unless a video says otherwise, grey has the full range and colour the limited one. */
static void find_levels(const struct video *video, uint8_t levels[GREY_LEVELS])
{
    bool is_full =
        video->range ? strcmp(video->range, "FULL") == 0 : strcmp(video->colours, "mono") == 0;
    for (int luma = 0; luma < GREY_LEVELS; luma++) {
        double share = (luma - LIMITED_BLACK) / (double)(LIMITED_WHITE - LIMITED_BLACK);
        levels[luma] = (uint8_t)(is_full ? luma : lround(CLAMP(share, 0, 1) * (GREY_LEVELS - 1)));
    }
}

static bool read_frame(struct reel *reel, const struct video *video, size_t frame_size,
                       const uint8_t levels[GREY_LEVELS], struct error *err)
{
    struct bytes *buffer = video->buffer;
    const uint8_t *line_end = memchr(buffer->data, '\n', buffer->size);
    bool is_cut = !line_end && buffer->size < LONGEST_LINE;
    if (!is_cut && !(line_end && has_at(buffer, 0, "FRAME")))
        return FAIL(err, "it is damaged: frame %zu does not start with FRAME", reel->count + 1);
    size_t start = is_cut ? 0 : (size_t)(line_end + 1 - buffer->data);
    if (!fill(video->descriptor, buffer, start + frame_size, err))
        return false;
    if (is_cut || buffer->size < start + frame_size)
        return FAIL(err, "it is cut short in frame %zu", reel->count + 1);
    struct still still = { 0 };
    bool ok = still_cut(&still, &reel->job.machine->axial, buffer->data + start, levels, err)
              && reel_add(reel, &still, err);
    free(still.greys);
    drop(buffer, start + frame_size);
    return ok;
}

bool reel_read_y4m(struct reel *reel, int descriptor, struct bytes *start, struct error *err)
{
    if (!is_y4m(start))
        return refuse_other_file(reel, start, err);
    struct video video = {
        .descriptor = descriptor, .buffer = start, .colours = "420", .kind = ""
    };
    char header[LONGEST_LINE];
    size_t frame_size;
    uint8_t levels[GREY_LEVELS];
    reel->turns = reel->angle0 = NAN;
    if (!read_header(reel, &video, header, err) || !find_frame_size(&video, &frame_size, err))
        return false;
    find_levels(&video, levels);
    while (fill(descriptor, start, LONGEST_LINE, err)) {
        if (start->size == 0)
            return true;
        if (!read_frame(reel, &video, frame_size, levels, err))
            return false;
    }
    return false;
}
