#include "report/html.h"

#include <string.h>

#include "base/text.h"

void html_append_text(struct bytes *out, const char *text, size_t size)
{
    for (const char *end = text + size; text < end;) {
        int length = text_character_size(text);
        bool is_control = (unsigned char)*text < ' ' && *text != '\n' && *text != '\t';
        if (length == 0 || is_control)
            bytes_append_text(out, "?");
        else if (strchr("<>&\"'", *text))
            bytes_printf(out, "&#%d;", *text);
        else
            bytes_append(out, text, (size_t)length);
        text += length > 0 ? length : 1;
    }
}

void html_append_png(struct bytes *out, const struct bytes *png, const char *description)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    bytes_append_text(out, "<img alt=\"");
    html_append_text(out, description, strlen(description));
    bytes_append_text(out, "\" src=\"data:image/png;base64,");
    for (size_t at = 0; at < png->size; at += 3) {
        size_t count = png->size - at;
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (i < count ? png->data[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            bytes_append(out, i <= count ? &digits[bits >> (18 - 6 * i) & 63] : "=", 1);
    }
    bytes_append_text(out, "\">\n");
}

void html_append_data(struct bytes *out, const char *id, struct bytes *text)
{
    bytes_printf(out, "<pre hidden id=\"%s\">", id);
    html_append_text(out, bytes_text(text), text->size);
    bytes_append_text(out, "</pre>\n");
}
