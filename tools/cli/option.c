#include "cli/option.h"

#include <math.h>
#include <strings.h>

#include "base/number.h"

static bool parse_in_range(const struct cli_option *option, const char *text, double *value,
                           struct error *err)
{
    if (!number_parse(text, value))
        return FAIL(err, "'%s' is not a number", text);
    if (option->integer && (*value != floor(*value) || fabs(*value) > 1e9))
        return FAIL(err, "'%s' is not a whole number", text);
    if (option->max > option->min && (*value < option->min || *value > option->max))
        return FAIL(err, "%s is not between %.10g and %.10g", text, option->min, option->max);
    return true;
}

static bool check_length(const struct cli_option *option, struct length length, struct error *err)
{
    if (length.value > 0 || (length.value == 0 && option->allows_zero))
        return true;
    return FAIL(err, "the length must be %s, not %g",
                option->allows_zero ? "zero or more" : "above zero", length.value);
}

static bool parse_length(const struct cli_option *option, const char *text, struct error *err)
{
    if (!length_parse(text, option->length))
        return FAIL(err, "'%s' is not a length, such as 0.05, 50um or 0.05mm", text);
    return check_length(option, *option->length, err);
}

static bool parse_length_pair(const struct cli_option *option, const char *text, struct error *err)
{
    struct length *pair = option->length_pair;
    const char *end = length_scan(text, &pair[0]);
    pair[1] = pair[0];
    if (end && *end == ',')
        end = length_scan(end + 1, &pair[1]);
    if (!end || *end)
        return FAIL(err, "'%s' is not one or two lengths, such as 0.05 or 19um,24um", text);

    /* "19,24um" could mean 19 mm or 19 um. */
    if ((pair[0].microns_per_unit == 0) != (pair[1].microns_per_unit == 0))
        return FAIL(err, "in '%s', give a unit on both lengths or on neither", text);
    return check_length(option, pair[0], err) && check_length(option, pair[1], err);
}

void option_list_choices(const struct cli_option *option, const char *separator, struct bytes *out)
{
    for (int i = 0; option->choices[i]; i++)
        bytes_printf(out, "%s%s", i > 0 ? separator : "", option->choices[i]);
}

static bool parse_choice(const struct cli_option *option, const char *text, struct error *err)
{
    for (int i = 0; option->choices[i]; i++) {
        if (strcasecmp(text, option->choices[i]) == 0) {
            *option->choice = i;
            return true;
        }
    }
    struct bytes list = { 0 };
    option_list_choices(option, ", ", &list);
    error_set(err, "'%s' is not one of %s", text, bytes_text(&list));
    bytes_free(&list);
    return false;
}

bool option_assign(const struct cli_option *option, const char *text,
                   struct profile_request *machine, struct error *err)
{
    if (option->integer) {
        double value;
        if (!parse_in_range(option, text, &value, err))
            return false;
        *option->integer = (int)value;
        return true;
    }
    if (option->number)
        return parse_in_range(option, text, option->number, err);
    if (option->length)
        return parse_length(option, text, err);
    if (option->length_pair)
        return parse_length_pair(option, text, err);
    if (option->choice)
        return parse_choice(option, text, err);
    if (option->setting)
        return profile_request_override(machine, option->name, option->setting, text, err);
    if (option->parse)
        return option->parse(text, option->target, err);
    *option->text = text;
    return *text || FAIL(err, "the value is empty");
}
