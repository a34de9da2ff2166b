#include "base/text.h"

#include <iconv.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"

static bool starts_with(const uint8_t *data, size_t size, const char *mark, size_t mark_size)
{
    return size >= mark_size && memcmp(data, mark, mark_size) == 0;
}

/* Unmarked UTF-16 gives itself away: our formats begin in ASCII, so every other byte is zero. */
static bool has_zeros_at(const uint8_t *data, size_t size, size_t parity)
{
    size_t sample = MIN(size, 16);
    for (size_t i = 0; i < sample; i++) {
        if ((data[i] == 0) != (i % 2 == parity))
            return false;
    }
    return sample >= 4;
}

static const char *wide_encoding(const uint8_t *data, size_t size)
{
    if (starts_with(data, size, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(data, size, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (starts_with(data, size, "\xff\xfe", 2) || has_zeros_at(data, size, 1))
        return "UTF-16LE";
    if (starts_with(data, size, "\xfe\xff", 2) || has_zeros_at(data, size, 0))
        return "UTF-16BE";
    return NULL;
}

bool text_is_wide(const uint8_t *data, size_t size)
{
    return wide_encoding(data, size) != NULL;
}

static bool convert_to_utf8(struct bytes *content, const char *encoding, struct error *err)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FAIL(err, "this system cannot read %s text; save the file as UTF-8", encoding);
    struct bytes converted = { 0 };
    size_t in_left = content->size;
    size_t out_left = content->size / 2 * 3;
    char *in = (char *)content->data;
    char *out = (char *)bytes_reserve(&converted, out_left);
    bool ok = out && iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
    iconv_close(converter);
    if (!ok) {
        bytes_free(&converted);
        return out ? FAIL(err, "its %s text is cut or damaged", encoding) : FAIL_MEMORY(err);
    }
    converted.size = (size_t)((uint8_t *)out - converted.data);
    bytes_free(content);
    *content = converted;
    return true;
}

static void unify_line_ends(struct bytes *content)
{
    uint8_t *out = memchr(content->data, '\r', content->size);
    if (!out)
        return;
    const uint8_t *end = content->data + content->size;
    for (const uint8_t *in = out; in < end;) {
        in++; /* past a CR */
        if (in == end || *in != '\n')
            *out++ = '\n';
        const uint8_t *next = memchr(in, '\r', (size_t)(end - in));
        size_t size = (size_t)((next ? next : end) - in);
        memmove(out, in, size);
        out += size;
        in += size;
    }
    content->size = (size_t)(out - content->data);
}

/* Some writers pad with NULs, and DOS ended a file with Ctrl-Z. */
static bool is_end_padding(uint8_t byte)
{
    return byte == '\0' || byte == 0x1a;
}

bool text_normalise(struct bytes *content, struct error *err)
{
    if (!bytes_reserve(content, 0))
        return FAIL_MEMORY(err);
    const char *encoding = wide_encoding(content->data, content->size);
    if (encoding && !convert_to_utf8(content, encoding, err))
        return false;
    while (starts_with(content->data, content->size, "\xef\xbb\xbf", 3)) {
        content->size -= 3;
        memmove(content->data, content->data + 3, content->size);
    }

    while (content->size > 0 && is_end_padding(content->data[content->size - 1]))
        content->size--;
    if (memchr(content->data, '\0', content->size))
        return FAIL(err, "holds binary data where text was expected");
    unify_line_ends(content);
    bytes_text(content);
    return true;
}

int text_character_size(const char *text)
{
    static const uint32_t least_code[] = { 0, 0, 0x80, 0x800, 0x10000 };
    const uint8_t *at = (const uint8_t *)text;
    if (at[0] < 0x80)
        return 1;
    if (at[0] < 0xc0 || at[0] >= 0xf8)
        return 0;
    int size = 2 + (at[0] >= 0xe0) + (at[0] >= 0xf0);
    uint32_t code = at[0] & (0x7fU >> size);
    for (int i = 1; i < size; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    bool is_surrogate = code >= 0xd800 && code < 0xe000;
    return code < least_code[size] || code > 0x10ffff || is_surrogate ? 0 : size;
}

/* As text_character_size, but 0 too for controls and for Unicode's own line breaks. */
static int printable_size(const char *text)
{
    const uint8_t *at = (const uint8_t *)text;
    bool is_control = at[0] < ' ' || at[0] == 0x7f || (at[0] == 0xc2 && at[1] < 0xa0);
    bool is_break = strncmp(text, "\u2028", 3) == 0 || strncmp(text, "\u2029", 3) == 0;
    return is_control || is_break ? 0 : text_character_size(text);
}

void text_append_printable(struct bytes *out, const char *text, size_t most)
{
    while (*text) {
        int size = printable_size(text);
        size_t taken = (size_t)MAX(size, 1);
        if (taken > most)
            return;
        bytes_append(out, size ? text : "?", taken);
        text += taken;
        most -= taken;
    }
}

static bool is_all_printable(const char *text)
{
    while (*text && printable_size(text))
        text += printable_size(text);
    return *text == '\0';
}

void text_append_shell_word(struct bytes *out, const char *word)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
                                "0123456789_-+=.,:/@%";
    if (*word && word[strspn(word, plain)] == '\0') {
        bytes_append_text(out, word);
        return;
    }
    if (is_all_printable(word) && !strchr(word, '\'')) {
        bytes_printf(out, "'%s'", word);
        return;
    }
    bytes_append_text(out, "$'");
    while (*word) {
        int size = *word == '\'' || *word == '\\' ? 0 : printable_size(word);
        if (size)
            bytes_append(out, word, (size_t)size);
        else
            bytes_printf(out, "\\%03o", (unsigned)(uint8_t)*word);
        word += MAX(size, 1);
    }
    bytes_append_text(out, "'");
}

int text_edit_distance(const char *a, const char *b)
{
    enum {
        LONGEST = 63
    };
    int b_size = (int)strnlen(b, LONGEST);
    int row[LONGEST + 1] = { 0 };
    for (int j = 0; j <= b_size; j++)
        row[j] = j;
    for (int i = 0; a[i]; i++) {
        int diagonal = row[0];
        row[0] = i + 1;
        for (int j = 1; j <= b_size; j++) {
            int replace = diagonal + (a[i] != b[j - 1]);
            int insert_or_delete = MIN(row[j], row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = MIN(replace, insert_or_delete);
        }
    }
    return row[b_size];
}

bool text_has_extension(const char *path, const char *extension)
{
    size_t path_size = strlen(path);
    size_t size = strlen(extension);
    return path_size >= size && strcasecmp(path + path_size - size, extension) == 0;
}
