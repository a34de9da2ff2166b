#include "base/length.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/number.h"

/* The micro sign and the Greek letter look alike, and keyboards give either. */
static const struct {
    const char *name;
    double microns;
} suffixes[] = {
    { "nm", 1e-3 },  { "um", 1 },    { "\u00b5m", 1 }, { "\u03bcm", 1 },
    { "micron", 1 }, { "mm", 1000 }, { "in", 25400 },
};

const char *const unit_symbols[] = { [UNIT_MM] = "mm", [UNIT_MICRON] = "um", NULL };

const char *unit_name(enum unit unit)
{
    return unit == UNIT_MICRON ? "micron" : "mm";
}

double unit_microns(enum unit unit)
{
    return unit == UNIT_MICRON ? 1 : 1000;
}

bool unit_parse(const char *name, enum unit *unit)
{
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        if (strcasecmp(name, suffixes[i].name) != 0)
            continue;
        *unit = suffixes[i].microns == 1 ? UNIT_MICRON : UNIT_MM;
        return suffixes[i].microns == unit_microns(*unit);
    }
    return false;
}

double unit_convert(double value, enum unit from, enum unit to)
{
    return length_in(length_of(value, from), to);
}

const char *length_scan(const char *text, struct length *length)
{
    *length = (struct length){ .is_given = true };
    const char *end = number_scan(text, &length->value);
    if (!end || !isfinite(length->value))
        return NULL;
    const char *suffix = end + strspn(end, " ");
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        size_t size = strlen(suffixes[i].name);
        if (strncasecmp(suffix, suffixes[i].name, size) == 0) {
            length->microns_per_unit = suffixes[i].microns;
            return suffix + size;
        }
    }
    return end;
}

bool length_parse(const char *text, struct length *length)
{
    const char *end = length_scan(text, length);
    return end && *end == '\0';
}

bool length_parse_list(const char *text, struct length *lengths, int count)
{
    for (int i = 0; i < count; i++) {
        const char *end = length_scan(text, &lengths[i]);
        if (!end || *end != (i + 1 < count ? ',' : '\0'))
            return false;
        text = end + 1;
    }
    return true;
}

struct length length_of(double value, enum unit unit)
{
    return (struct length){ value, unit_microns(unit), true };
}

double length_in(struct length length, enum unit unit)
{
    if (length.microns_per_unit == 0 || length.microns_per_unit == unit_microns(unit))
        return length.value;
    return number_tidy(length.value * length.microns_per_unit / unit_microns(unit));
}
