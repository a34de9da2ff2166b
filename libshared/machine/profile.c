#include "machine/profile.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/array.h"
#include "base/input.h"
#include "base/text.h"
#include "machine/shipped.h"

enum {
    LARGEST_FILE = 1 << 20,
    MOST_ENTRIES = 2000
};

bool profile_request_override(struct profile_request *request, const char *flag,
                              const char *setting, const char *value, struct error *err)
{
    if (request->override_count == PROFILE_MOST_OVERRIDES)
        return FAIL(err, "more than %d values are overridden", PROFILE_MOST_OVERRIDES);
    size_t setting_size = setting ? strlen(setting) : strcspn(value, "=");
    if (!setting) {
        if (!value[setting_size] || !memchr(value, '.', setting_size))
            return FAIL(err, "'%s' does not have the form SECTION.KEY=VALUE", value);
        setting = value;
        value += setting_size + 1;
    }
    if (setting_size >= PROFILE_TEXT_SIZE || strlen(value) >= PROFILE_TEXT_SIZE)
        return FAIL(err, "it is longer than %d bytes", PROFILE_TEXT_SIZE - 1);
    struct profile_override *override = &request->overrides[request->override_count++];
    *override = (struct profile_override){ .flag = flag, .value = value };
    memcpy(override->setting, setting, setting_size);
    return true;
}

static void copy_name(char name[PROFILE_TEXT_SIZE], const char *text, size_t size)
{
    size_t used = 0;
    for (size_t i = strspn(text, " \t"); i < size && used + 1 < PROFILE_TEXT_SIZE; i++)
        name[used++] = (char)tolower((unsigned char)text[i]);
    while (used > 0 && isblank((unsigned char)name[used - 1]))
        used--;
    name[used] = '\0';
}

const struct profile_entry *profile_find(const struct profile *profile, const char *section,
                                         const char *key)
{
    for (size_t i = 0; i < profile->count; i++) {
        const struct profile_entry *entry = &profile->entries[i];
        if (strcmp(entry->section, section) == 0 && (!key || strcmp(entry->key, key) == 0))
            return entry;
    }
    return NULL;
}

static bool add_entry(struct profile *profile, const struct profile_entry *entry, struct error *err)
{
    const struct profile_entry *earlier = profile_find(profile, entry->section, entry->key);
    if (earlier && !entry->flag)
        return FAIL(err, "%s is already set on line %d", entry->key, earlier->line);
    if (earlier) {
        profile->entries[earlier - profile->entries] = *entry;
        return true;
    }
    if (profile->count == MOST_ENTRIES)
        return FAIL(err, "there are more than %d values", MOST_ENTRIES);
    if (!ARRAY_RESERVE(profile->entries, profile->capacity, profile->count + 1))
        return FAIL_MEMORY(err);
    profile->entries[profile->count++] = *entry;
    return true;
}

struct parse {
    struct profile *profile;
    const char *rest;
    int line;
    bool has_bar_in_comment;
    bool has_failed;
    struct error *err;
};

static bool is_in_quotes(const char *line, size_t size, size_t place)
{
    bool is_open = false;
    for (size_t i = 0; i < place; i++)
        is_open ^= line[i] == '"';
    return is_open && memchr(line + place, '"', size - place);
}

/* "Printer #2" and G-code's "#<depth>" are no comments, nor is any # between quotes. */
static size_t size_before_comment(const char *line, size_t size)
{
    if (*line == '#' || *line == ';')
        return 0;
    for (size_t i = 1; i < size; i++) {
        bool is_hash = line[i] == '#' && !isdigit((unsigned char)line[i + 1]) && line[i + 1] != '<'
                       && !is_in_quotes(line, size, i);
        if (isblank((unsigned char)line[i - 1]) && (line[i] == ';' || is_hash))
            return i;
    }
    return size;
}

/* inih has no line numbers for its handler, and would join an indented line to the one before. */
static char *next_line(char *line, int room, void *context)
{
    struct parse *parse = context;
    if (!*parse->rest || parse->has_failed)
        return NULL;
    const char *start = parse->rest + strspn(parse->rest, " \t");
    size_t whole_size = strcspn(start, "\n");
    size_t size = size_before_comment(start, whole_size);
    parse->rest = start + whole_size + (start[whole_size] == '\n');
    parse->line++;
    parse->has_bar_in_comment = memchr(start + size, '|', whole_size - size);
    while (size > 0 && isblank((unsigned char)start[size - 1]))
        size--;
    if (size + 3 > (size_t)room) {
        error_set(parse->err, "it is longer than %d bytes", room - 3);
        parse->has_failed = true;
        return NULL;
    }
    snprintf(line, (size_t)room, "%.*s\n", (int)size, start);
    return line;
}

static int take_value(void *context, const char *section, const char *key, const char *value)
{
    struct parse *parse = context;
    struct profile_entry entry = { .line = parse->line };
    copy_name(entry.section, section, strlen(section));
    copy_name(entry.key, key, strlen(key));
    size_t size = strlen(value);
    bool is_quoted = size >= 2 && value[0] == '"' && value[size - 1] == '"';
    snprintf(entry.value, sizeof entry.value, "%.*s", (int)(is_quoted ? size - 2 : size),
             value + is_quoted);
    bool ok = (*entry.section || FAIL(parse->err, "%s stands before any [section]", entry.key))
              && (!parse->has_bar_in_comment || strcmp(entry.section, "gcode") != 0
                  || FAIL(parse->err,
                          "its comment hides the commands after |; put it on a line of its own"))
              && add_entry(parse->profile, &entry, parse->err);
    parse->has_failed = !ok;
    return 1;
}

static bool parse_text(struct profile *profile, const char *text, struct error *err)
{
    struct parse parse = { .profile = profile, .rest = text, .err = err };
    int bad_line = ini_parse_stream(next_line, &parse, take_value, &parse);
    if (bad_line != 0)
        return FAIL(err, "line %d: expected [section] or key = value", bad_line);
    if (parse.has_failed) {
        error_prefix(err, "line %d", parse.line);
        return false;
    }
    return profile->count > 0 || FAIL(err, "is empty, not a machine profile");
}

static bool refuse_name(struct error *err)
{
    struct bytes names = { 0 };
    for (const struct shipped_profile *shipped = shipped_profiles; shipped->name; shipped++)
        bytes_printf(&names, "%s%s", names.size ? ", " : "", shipped->name);
    error_set(err, "no such file or machine; the shipped machines are %s", bytes_text(&names));
    bytes_free(&names);
    return false;
}

/* A shipped name wins, so that a stray file or job folder called "prusa-sl1s" changes nothing. */
static bool read_entries(struct profile *profile, struct error *err)
{
    for (const struct shipped_profile *shipped = shipped_profiles; shipped->name; shipped++) {
        if (strcasecmp(profile->name, shipped->name) == 0)
            return parse_text(profile, shipped->text, err);
    }
    struct stat status;
    if (stat(profile->name, &status) != 0)
        return refuse_name(err);
    struct bytes content = { 0 };
    bool ok = input_read_all(profile->name, LARGEST_FILE, &content, err)
              && text_normalise(&content, err) && parse_text(profile, bytes_text(&content), err);
    bytes_free(&content);
    return ok;
}

bool profile_load(struct profile *profile, const struct profile_request *request, struct error *err)
{
    profile->name = request->name;
    if (!read_entries(profile, err)) {
        error_name_file(err, profile->name);
        return false;
    }
    for (int i = 0; i < request->override_count; i++) {
        const struct profile_override *override = &request->overrides[i];
        const char *key = strrchr(override->setting, '.') + 1;
        struct profile_entry entry = { .flag = override->flag };
        copy_name(entry.section, override->setting, (size_t)(key - 1 - override->setting));
        copy_name(entry.key, key, strlen(key));
        snprintf(entry.value, sizeof entry.value, "%s", override->value);
        if (!add_entry(profile, &entry, err))
            return false;
    }
    return true;
}

bool profile_blame(const struct profile *profile, const struct profile_entry *entry,
                   struct error *err)
{
    if (entry->flag) {
        error_prefix(err, "--%s", entry->flag);
        err->is_misuse = true;
        err->names_file = true;
    } else {
        error_prefix(err, "line %d", entry->line);
        error_name_file(err, profile->name);
    }
    return false;
}

void profile_free(struct profile *profile)
{
    free(profile->entries);
    *profile = (struct profile){ 0 };
}
