#include "base/json.h"

#include <math.h>

#include "base/number.h"
#include "base/text.h"

static void append_string(struct bytes *out, const char *text)
{
    bytes_append_text(out, "\"");
    while (*text) {
        int size = text_character_size(text);
        if (size == 0)
            bytes_append_text(out, "\\ufffd");
        else if (*text == '"' || *text == '\\')
            bytes_printf(out, "\\%c", *text);
        else if ((uint8_t)*text < ' ')
            bytes_printf(out, "\\u%04x", (unsigned)*text);
        else
            bytes_append(out, text, (size_t)size);
        text += size ? size : 1;
    }
    bytes_append_text(out, "\"");
}

static void append_number(struct bytes *out, double value)
{
    bytes_append_text(out, isfinite(value) ? number_format(number_tidy(value)).text : "null");
}

static void begin_member(struct json *json, const char *key)
{
    if (json->depth > 0)
        bytes_printf(json->out, "%s\n%*s", json->has_sibling ? "," : "", 2 * json->depth, "");
    json->has_sibling = true;
    if (key) {
        append_string(json->out, key);
        bytes_append_text(json->out, ": ");
    }
}

static void open_nest(struct json *json, const char *key, const char *bracket)
{
    begin_member(json, key);
    bytes_append_text(json->out, bracket);
    json->depth++;
    json->has_sibling = false;
}

static void close_nest(struct json *json, const char *bracket)
{
    json->depth--;
    if (json->has_sibling)
        bytes_printf(json->out, "\n%*s", 2 * json->depth, "");
    bytes_printf(json->out, "%s%s", bracket, json->depth == 0 ? "\n" : "");
    json->has_sibling = true;
}

void json_open_object(struct json *json, const char *key)
{
    open_nest(json, key, "{");
}

void json_close_object(struct json *json)
{
    close_nest(json, "}");
}

void json_open_array(struct json *json, const char *key)
{
    open_nest(json, key, "[");
}

void json_close_array(struct json *json)
{
    close_nest(json, "]");
}

void json_string(struct json *json, const char *key, const char *text)
{
    begin_member(json, key);
    if (text)
        append_string(json->out, text);
    else
        bytes_append_text(json->out, "null");
}

void json_number(struct json *json, const char *key, double value)
{
    begin_member(json, key);
    append_number(json->out, value);
}

void json_numbers(struct json *json, const char *key, const double *values, int count)
{
    begin_member(json, key);
    bytes_append_text(json->out, "[");
    for (int i = 0; i < count; i++) {
        bytes_append_text(json->out, i > 0 ? ", " : "");
        append_number(json->out, values[i]);
    }
    bytes_append_text(json->out, "]");
}

void json_bool(struct json *json, const char *key, bool value)
{
    begin_member(json, key);
    bytes_append_text(json->out, value ? "true" : "false");
}
