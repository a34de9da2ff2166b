#include "view/font.h"

#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/text.h"

/*
 * A glyph is strokes with blanks between them, and a stroke is points of two digits each, x and y.
 * x runs from 0 to 4. The baseline is y = 2, small letters reach 6 and capitals 8.
 */
enum {
    BASELINE = 2,
    CAPITAL_HEIGHT = 6,
    GLYPH_WIDTH = 4,
    ADVANCE = 6
};

/* Glyphs are narrower than their lattice. */
#define WIDTH_RATIO 0.8

static const char micro_sign[] = "0600 03123243 4642";

/* clang-format off */
static const char *const glyphs[128] = {
    [' '] = "",                     ['!'] = "2824 2222",            ['"'] = "1816 3836",
    ['#'] = "1812 3832 0646 0444",  ['$'] = "471706153544330303 2921",
    ['%'] = "0248 0707 4343",       ['&'] = "4216172837360403122244",
    ['\''] = "2826",                ['('] = "39272331",             [')'] = "19272311",
    ['*'] = "2723 0644 0446",       ['+'] = "2723 0545",            [','] = "232211",
    ['-'] = "0545",                 ['.'] = "2222",                 ['/'] = "0149",
    ['0'] = "120307183847433212",   ['1'] = "072822 0242",          ['2'] = "07183847460242",
    ['3'] = "07183847463525 354443321203",                          ['4'] = "32380444",
    ['5'] = "480805364543321203",   ['6'] = "38280603123243443505", ['7'] = "084812",
    ['8'] = "15060718384746351504031232434435",                     ['9'] = "12224447381807061545",
    [':'] = "2626 2222",            [';'] = "2626 232211",          ['<'] = "470543",
    ['='] = "0646 0444",            ['>'] = "074503",               ['?'] = "071838474624 2222",
    ['@'] = "32120307183847442426 2646",
    ['A'] = "022842 1434",          ['B'] = "02083847463505 3544433202",
    ['C'] = "4738180703123243",     ['D'] = "02083847433202",       ['E'] = "48080242 0535",
    ['F'] = "480802 0535",          ['G'] = "47381807031232434525", ['H'] = "0802 4842 0545",
    ['I'] = "1838 2822 1232",       ['J'] = "4843321203",           ['K'] = "0802 4804 1542",
    ['L'] = "080242",               ['M'] = "0208244842",           ['N'] = "02084248",
    ['O'] = "120307183847433212",   ['P'] = "02083847463505",
    ['Q'] = "120307183847433212 2441",                              ['R'] = "02083847463505 2542",
    ['S'] = "473818070615354443321203",                             ['T'] = "0848 2822",
    ['U'] = "080312324348",         ['V'] = "082248",               ['W'] = "0812263248",
    ['X'] = "0842 4802",            ['Y'] = "082548 2522",          ['Z'] = "08480242",
    ['['] = "39191131",             ['\\'] = "0941",                [']'] = "19393111",
    ['^'] = "062846",               ['_'] = "0141",                 ['`'] = "1827",
    ['a'] = "16364542 441403123243",                                ['b'] = "0802 0516364543321203",
    ['c'] = "461605031242",         ['d'] = "4842 4536160503123243",
    ['e'] = "044445361605031242",   ['f'] = "48281712 0636",
    ['g'] = "46413010 4536160503123243",                            ['h'] = "0802 0516364542",
    ['i'] = "162622 1232 2828",     ['j'] = "2636312010 3838",      ['k'] = "0802 4603 2442",
    ['l'] = "18282332",             ['m'] = "0206364542 2622",      ['n'] = "0602 0516364542",
    ['o'] = "120305163645433212",   ['p'] = "0600 0516364543321203",
    ['q'] = "4640 4536160503123243",                                ['r'] = "1612 143646",
    ['s'] = "4616051434433202",     ['t'] = "18132242 0636",        ['u'] = "0603123243 4642",
    ['v'] = "062246",               ['w'] = "0612253246",           ['x'] = "0642 4602",
    ['y'] = "0622 461000",          ['z'] = "06460242",             ['{'] = "39282615242231",
    ['|'] = "2921",                 ['}'] = "19282635242211",       ['~'] = "05163445",
};
/* clang-format on */

/* Moves the text on by one character. */
static const char *take_glyph(const char **text)
{
    const char *start = *text;
    int size = text_character_size(start);
    *text += MAX(size, 1);
    if (strncmp(start, "\u00b5", 2) == 0)
        return micro_sign;
    unsigned char code = (unsigned char)*start;
    return code < COUNT_OF(glyphs) && glyphs[code] ? glyphs[code] : glyphs['?'];
}

static int advance_of(double height)
{
    return (int)lrint(ADVANCE * WIDTH_RATIO * height / CAPITAL_HEIGHT);
}

int font_width(const char *text, double height)
{
    int count = 0;
    for (; *text; count++)
        take_glyph(&text);
    return count * advance_of(height);
}

void font_draw(struct picture *picture, const char *text, int left, int baseline, double height,
               struct colour colour)
{
    /* The outer strokes fall on pixel centres, which keeps small text crisp. */
    double across = round(GLYPH_WIDTH * WIDTH_RATIO * height / CAPITAL_HEIGHT) / GLYPH_WIDTH;
    double up = round(height) / CAPITAL_HEIGHT;
    double thickness = fmax(height / 8, 1);
    for (; *text; left += advance_of(height)) {
        double previous[2] = { 0 };
        bool is_pen_down = false;
        for (const char *at = take_glyph(&text); *at; at += 2) {
            if (*at == ' ') {
                is_pen_down = false;
                at++;
            }
            double point[2] = { left + 0.5 + (at[0] - '0') * across,
                                baseline - 0.5 - round((at[1] - '0' - BASELINE) * up) };
            bool is_dot = point[0] == previous[0] && point[1] == previous[1];
            if (is_pen_down)
                picture_line(picture, previous, point, is_dot ? 1.7 * thickness : thickness,
                             colour);
            memcpy(previous, point, sizeof point);
            is_pen_down = true;
        }
    }
}
