/* The text stream that lasershark_stdin sends to the board. */
#include <string.h>

#include "base/array.h"
#include "base/number.h"
#include "scanread/format.h"
#include "scanread/samples.h"

enum {
    TOP_CODE = 4095
};

enum field {
    FIELD_X,
    FIELD_Y,
    FIELD_A,
    FIELD_B,
    FIELD_TTL,
    FIELD_INTERLOCK,
    FIELD_COUNT
};

struct lasershark {
    struct beam *beam;
    struct remarks *remarks;
    const struct jobfile *source;
    struct samples samples;
    bool is_enabled;
    bool has_ended;  /* the last command that counts was e=0 */
    long blank_line; /* the first, or 0 */

    /* The first line of the samples that may still wait in the queue, or 0. Going dark counts. */
    long queued_line;
};

static bool begins(const char *line)
{
    return line[0] && strchr("resf", line[0]) && line[1] == '=' && line[2] >= '0' && line[2] <= '9';
}

static void start(void *state, struct beam *beam, struct jobfile *source)
{
    *(struct lasershark *)state = (struct lasershark){
        .beam = beam,
        .remarks = &beam->remarks,
        .source = source,
        .samples = { .beam = beam, .top_code = TOP_CODE, .top_power = TOP_CODE },
    };
}

static bool is_blank(const char *text)
{
    while (*text == ' ' || *text == '\t')
        text++;
    return *text == '\0';
}

static bool parse_sample(const char *text, int fields[FIELD_COUNT])
{
    for (int i = 0; i < FIELD_COUNT; i++) {
        const char *first = text;
        int value = 0;
        while (*text >= '0' && *text <= '9' && value <= TOP_CODE)
            value = 10 * value + (*text++ - '0');
        if (text == first || value > (i < FIELD_TTL ? TOP_CODE : 1)
            || (i + 1 < FIELD_COUNT && *text++ != ','))
            return false;
        fields[i] = value;
    }
    return is_blank(text);
}

static int power_of(struct lasershark *job, const int fields[FIELD_COUNT])
{
    int output = job->beam->machine->laser.output;
    int a = fields[FIELD_A];
    int b = fields[FIELD_B];
    int power = output == OUTPUT_A ? a : output == OUTPUT_B ? b : MAX(a, b);
    if (!fields[FIELD_TTL]) {
        if (power > 0)
            remark(job->remarks, "a sample has power but C = 0, and is taken as dark");
        return 0;
    }
    if (power == 0)
        remark(job->remarks, "a sample has C = 1 but no power on the profile's scanner.output");
    else if (output == OUTPUT_BOTH && a != b)
        remark(job->remarks, "A and B differ, but scanner.output is both; the greater is taken");
    if (power > 0 && !fields[FIELD_INTERLOCK])
        remark(job->remarks, "the beam is lit with the interlock output at 0");
    if (job->is_enabled || power == 0)
        return power;
    remark(job->remarks, "a lit sample comes before e=1, and cures nothing");
    return 0;
}

static bool read_sample(struct lasershark *job, const char *text, struct error *err)
{
    int fields[FIELD_COUNT];
    if (!parse_sample(text, fields))
        return FAIL(err, "a sample must be s=X,Y,A,B,C,I, with four whole numbers up to 4095 and "
                         "two of 0 or 1");
    int power = power_of(job, fields);
    if (job->queued_line == 0 && (power > 0 || job->samples.power > 0))
        job->queued_line = job->remarks->place;
    return samples_add(&job->samples, fields[FIELD_X], fields[FIELD_Y], power, err);
}

static bool read_rate(struct lasershark *job, const char *text, struct error *err)
{
    double rate;
    int most = job->beam->machine->laser.max_rate;
    if (!number_parse(text, &rate) || rate < 1 || text[strspn(text, "0123456789 \t")])
        return FAIL(err, "the rate must be a whole number from 1 up");
    if (rate > most)
        return FAIL(err, "the rate of %.10g is above the machine's max_rate of %d", rate, most);
    if (job->queued_line > 0)
        remark(job->remarks, "r= acts ahead of the samples that wait; put f=1 before it");
    bool ok = samples_break(&job->samples, err);
    job->samples.rate = rate;
    return ok;
}

static bool read_enable(struct lasershark *job, const char *text, struct error *err)
{
    if ((*text != '0' && *text != '1') || !is_blank(text + 1))
        return FAIL(err, "e= must be 0 or 1");
    job->is_enabled = *text == '1';
    job->has_ended = !job->is_enabled;
    if (job->is_enabled)
        return true;
    if (job->queued_line > 0)
        return FAIL(err, "the samples from line %ld on are never flushed; put f=1 before e=0",
                    job->queued_line);
    return samples_break(&job->samples, err);
}

static bool read_flush(struct lasershark *job, const char *text, struct error *err)
{
    if (*text != '1' || !is_blank(text + 1))
        return FAIL(err, "f= must be 1");
    if (job->samples.power > 0)
        remark(job->remarks, "the beam stays lit during a flush; put a dark sample before it");
    job->queued_line = 0;
    return true;
}

static bool read_message(struct lasershark *job, const char *text, struct error *err)
{
    bool is_step;
    if (!samples_break(&job->samples, err) || !beam_read_step(job->beam, text, &is_step, err))
        return false;
    if (!is_step)
        return true;
    if (job->queued_line > 0)
        remark(job->remarks, "a step begins while samples from line %ld on wait; put f=1 before it",
               job->queued_line);
    job->beam->z = job->beam->step.z;
    job->has_ended = false;
    return true;
}

static bool read_line(void *state, char *line, struct error *err)
{
    struct lasershark *job = state;
    if (job->remarks->place == 1 && strncmp(line, "r=", 2) != 0)
        return FAIL(err, "the very first line must be r=, the rate");
    if (is_blank(line)) {
        if (job->blank_line == 0)
            job->blank_line = job->remarks->place;
        return true;
    }
    if (line[0] == '#')
        return true;
    if (job->blank_line > 0) {
        job->remarks->place = job->blank_line;
        return FAIL(err, "a blank line would end the run here; remove it");
    }
    switch (line[1] == '=' ? line[0] : '\0') {
    case 's':
        return read_sample(job, line + 2, err);
    case 'r':
        return read_rate(job, line + 2, err);
    case 'e':
        return read_enable(job, line + 2, err);
    case 'f':
        return read_flush(job, line + 2, err);
    case 'p':
        return read_message(job, line + 2, err);
    default:
        return FAIL(err, "'%.20s' is no LaserShark command, and would end the run", line);
    }
}

static bool finish(void *state, struct error *err)
{
    struct lasershark *job = state;
    if (job->queued_line > 0)
        return FAIL(err,
                    "the job is cut short: the samples from line %ld on are never flushed, and "
                    "f=1 and e=0 must end it",
                    job->queued_line);
    if (!job->has_ended)
        return FAIL(err, "the job is cut short: e=0 must end it");
    job->remarks->place = 0;
    if (!job->source->is_plain)
        remark(job->remarks, "lasershark_stdin expects plain text with LF line ends and no "
                             "byte-order mark; save it so");
    return true;
}

const struct scan_format lasershark_reader = { .begins = begins,
                                               .state_size = sizeof(struct lasershark),
                                               .start = start,
                                               .read_line = read_line,
                                               .finish = finish };
