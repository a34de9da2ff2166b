/* Writing JSON into a buffer, one member a line. */
#ifndef LITHOPIPE_BASE_JSON_H
#define LITHOPIPE_BASE_JSON_H

#include "base/bytes.h"

/* Set `out` and leave the rest zero. Below, key is NULL inside an array and at the top. */
struct json {
    struct bytes *out;
    int depth;
    bool has_sibling;
};

void json_open_object(struct json *json, const char *key);
void json_close_object(struct json *json);
void json_open_array(struct json *json, const char *key);
void json_close_array(struct json *json);

/* NULL text, and a number that is not finite, are written as null. */
void json_string(struct json *json, const char *key, const char *text);
void json_number(struct json *json, const char *key, double value);
void json_numbers(struct json *json, const char *key, const double *values, int count);
void json_bool(struct json *json, const char *key, bool value);

#endif
