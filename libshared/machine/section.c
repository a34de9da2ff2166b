#include "machine/section.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/bytes.h"
#include "base/number.h"
#include "base/text.h"

static int index_of(const char *word, const char *const *words)
{
    for (int i = 0; words[i]; i++) {
        if (strcasecmp(word, words[i]) == 0)
            return i;
    }
    return -1;
}

static bool refuse_choice(const char *text, const char *const *choices, struct error *err)
{
    struct bytes list = { 0 };
    for (int i = 0; choices[i]; i++)
        bytes_printf(&list, "%s%s", i > 0 ? ", " : "", choices[i]);
    error_set(err, "'%s' is not one of %s", text, bytes_text(&list));
    bytes_free(&list);
    return false;
}

/* "2,5" can only be 2.5, but "2,560" could be a decimal or thousands. */
static bool resolve_comma(char *text, struct error *err)
{
    char *comma = strchr(text, ',');
    if (!comma || strchr(text, '.') || strchr(comma + 1, ','))
        return true;
    if (strspn(comma + 1, "0123456789") == 3 && text[0] != '0')
        return FAIL(err, "the comma in '%s' is ambiguous; use a point for decimals only", text);
    *comma = '.';
    return true;
}

static bool read_quantity(const struct profile_field *field, const char *value, enum unit unit,
                          struct error *err)
{
    char text[PROFILE_TEXT_SIZE];
    snprintf(text, sizeof text, "%s", value);
    for (char *hash = strchr(text, '#'); hash && hash > text && strchr("# \t", *hash); hash--)
        *hash = '\0'; /* a comment after the value */
    if (!resolve_comma(text, err))
        return false;
    struct length quantity = { 0 };
    if (field->length ? !length_parse(text, &quantity) : !number_parse(text, &quantity.value))
        return FAIL(err, "'%s' is not a %s", value, field->length ? "length" : "number");
    double number = length_in(quantity, unit);
    if (number < field->min || number > field->max)
        return FAIL(err, "%s is not between %.10g and %.10g", text, field->min, field->max);
    if (field->integer && number != floor(number))
        return FAIL(err, "%s is not a whole number", text);
    if (field->integer)
        *field->integer = (int)number;
    else
        *(field->length ? field->length : field->number) = number;
    return true;
}

static bool read_field(const struct profile_field *field, const char *value, enum unit unit,
                       struct error *err)
{
    static const char *const truths[] = {
        "no", "yes", "false", "true", "off", "on", "0", "1", NULL
    };
    if (field->text) {
        snprintf(field->text, PROFILE_TEXT_SIZE, "%s", value);
        return true;
    }
    if (!field->flag && !field->choice)
        return read_quantity(field, value, unit, err);
    const char *const *choices = field->flag ? truths : field->choices;
    int index = index_of(value, choices);
    if (index < 0)
        return refuse_choice(value, choices, err);
    if (field->flag)
        *field->flag = index % 2 == 1;
    else
        *field->choice = index;
    return true;
}

static bool read_entry(const struct profile_entry *entry, enum unit unit,
                       const struct profile_field *fields, struct error *err)
{
    const struct profile_field *nearest = fields;
    for (const struct profile_field *field = fields; field->key; field++) {
        if (text_edit_distance(entry->key, field->key)
            < text_edit_distance(entry->key, nearest->key))
            nearest = field;
    }
    int distance = text_edit_distance(entry->key, nearest->key);
    if (distance > 3)
        return FAIL(err, "[%s] has no key %s; see lithopipe-machine(5)", entry->section,
                    entry->key);
    if (distance > 0)
        return FAIL(err, "[%s] has no key %s; did you mean %s?", entry->section, entry->key,
                    nearest->key);
    if (read_field(nearest, entry->value, unit, err))
        return true;
    if (!entry->flag || strcmp(entry->flag, "set") == 0)
        error_prefix(err, "%s", entry->key);
    return false;
}

bool section_read(const struct profile *profile, const char *section, enum unit unit,
                  const struct profile_field *fields, struct error *err)
{
    for (size_t i = 0; i < profile->count; i++) {
        const struct profile_entry *entry = &profile->entries[i];
        if (strcmp(entry->section, section) == 0 && !read_entry(entry, unit, fields, err))
            return profile_blame(profile, entry, err);
    }
    for (const struct profile_field *field = fields; field->key; field++) {
        if (field->is_required && !profile_find(profile, section, field->key))
            return FAIL_IN(err, profile->name, "[%s] lacks the key %s", section, field->key);
    }
    return true;
}

static bool is_listed(const char *section, const char *const *names)
{
    for (; *names; names++) {
        size_t size = strlen(*names);
        bool is_prefix = (*names)[size - 1] == ' ';
        if (strncmp(section, *names, is_prefix ? size : size + 1) == 0)
            return true;
    }
    return false;
}

bool section_check_names(const struct profile *profile, const char *const *names, struct error *err)
{
    for (size_t i = 0; i < profile->count; i++) {
        const struct profile_entry *entry = &profile->entries[i];
        if (is_listed(entry->section, names))
            continue;
        refuse_choice(entry->section, names, err);
        error_prefix(err, "unknown section");
        return profile_blame(profile, entry, err);
    }
    return true;
}
