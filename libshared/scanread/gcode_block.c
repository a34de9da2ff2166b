#include "scanread/gcode_block.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/number.h"

#define LARGEST_NUMBER 1e12

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static size_t count_blanks(const char *text)
{
    size_t count = 0;
    while (text[count] == ' ' || text[count] == '\t')
        count++;
    return count;
}

bool gcode_begins(const char *line)
{
    if (toupper((unsigned char)*line) == 'N' && is_digit(line[1]))
        line += 1 + strspn(line + 1, "0123456789 \t");
    int letter = toupper((unsigned char)*line);
    return (letter == 'G' || letter == 'M') && is_digit(line[1 + count_blanks(line + 1)]);
}

/* G-code has no exponents: X1E5 is two words. */
static char *scan_number(char *text, double *value)
{
    char *end = text + (*text == '+' || *text == '-');
    while (is_digit(*end) || *end == '.')
        end++;
    char after = *end;
    *end = '\0';
    bool is_number = number_scan(text, value) == end && fabs(*value) < LARGEST_NUMBER;
    *end = after;
    return is_number ? end : NULL;
}

static char *take_comment(char *text, struct gcode_block *block)
{
    char *end = text + 1;
    for (int depth = 1; *end; end++) {
        depth += *text == '(' ? (*end == '(') - (*end == ')') : 0;
        if (depth == 0)
            break;
    }
    if (block->comment_count < BLOCK_MOST_COMMENTS)
        block->comments[block->comment_count++] = text + 1;
    if (*end)
        *end++ = '\0';
    return end;
}

static bool add_word(struct gcode_block *block, char letter, double value, struct error *err)
{
    if (letter == 'G' || letter == 'M') {
        if (block->code_count == BLOCK_MOST_CODES)
            return FAIL(err, "it has more than %d codes", BLOCK_MOST_CODES);
        block->codes[block->code_count++] = (struct gcode_code){ letter, value };
    } else if (letter != 'N') {
        uint32_t bit = 1U << (letter - 'A');
        if (block->letters & bit)
            return FAIL(err, "it has %c twice", letter);
        block->letters |= bit;
        block->values[letter - 'A'] = value;
    }
    return true;
}

/* Whether the codes so far can be followed by free text or bare letters, as in M117 and G28 X. */
static bool allows_text(const struct gcode_block *block)
{
    if (block->code_count == 0)
        return false;
    const struct gcode_code *last = &block->codes[block->code_count - 1];
    return last->letter == 'M' ? last->number < 2 || last->number > 9 : last->number == 28;
}

bool gcode_parse(char *line, struct gcode_block *block, struct error *err)
{
    block->code_count = block->comment_count = 0;
    block->letters = 0;
    block->macro = NULL;
    line += count_blanks(line);
    block->is_percent = *line == '%';
    if (block->is_percent)
        return true;
    for (char *at = line + (*line == '/'); *(at += count_blanks(at));) {
        if (*at == '(' || *at == ';') {
            at = take_comment(at, block);
            continue;
        }
        if (*at == '*' && is_digit(at[1])) {
            at += 1 + strspn(at + 1, "0123456789");
            continue;
        }
        char letter = (char)(*at & ~0x20);
        bool is_letter = letter >= 'A' && letter <= 'Z';
        double value;
        char *end = is_letter ? scan_number(at + 1 + count_blanks(at + 1), &value) : NULL;
        if (end) {
            if (!add_word(block, letter, value, err))
                return false;
            at = end;
        } else if (block->code_count == 0 && block->letters == 0
                   && (strchr("$#@_", *at) || (is_letter && isalpha((unsigned char)at[1])))) {
            at[strcspn(at, " \t;(=")] = '\0';
            block->macro = at;
            return true;
        } else {
            return allows_text(block)
                   || FAIL(err, "'%.20s' is not a letter and a number%s", at,
                           *at == ',' ? "; write decimals with a point" : "");
        }
    }
    return true;
}

bool gcode_take_code(struct gcode_block *block, char letter, double number)
{
    for (int i = 0; i < block->code_count; i++) {
        if (block->codes[i].letter == letter && block->codes[i].number == number) {
            block->codes[i] = block->codes[--block->code_count];
            return true;
        }
    }
    return false;
}

bool gcode_take_word(struct gcode_block *block, char letter, double *value)
{
    uint32_t bit = 1U << (letter - 'A');
    if (!(block->letters & bit))
        return false;
    block->letters &= ~bit;
    *value = block->values[letter - 'A'];
    return true;
}
