#include "base/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_EXACT_POWER = 22,
    MOST_DIGITS = 19 /* as many as always fit in 64 bits */
};

static const double powers_of_ten[MOST_EXACT_POWER + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *scan_digits(const char *at, uint64_t *digits)
{
    for (; is_digit(*at); at++)
        *digits = *digits * 10 + (uint64_t)(*at - '0');
    return at;
}

static const char *scan_exponent(const char *at, long *exponent)
{
    if (*at != 'e' && *at != 'E')
        return at;
    const char *digit = at + 1 + (at[1] == '-' || at[1] == '+');
    if (!is_digit(*digit))
        return at;
    long size = 0;
    for (; is_digit(*digit); digit++)
        size = size < 100000 ? size * 10 + (*digit - '0') : size;
    *exponent += at[1] == '-' ? -size : size;
    return digit;
}

const char *number_scan(const char *text, double *value)
{
    const char *first = text + (*text == '-' || *text == '+');
    uint64_t digits = 0;
    const char *end = scan_digits(first, &digits);
    long digit_count = end - first;
    long exponent = 0;
    if (*end == '.') {
        const char *fraction = end + 1;
        end = scan_digits(fraction, &digits);
        exponent = fraction - end;
        digit_count -= exponent;
    }
    if (digit_count == 0)
        return NULL;
    end = scan_exponent(end, &exponent);

    /* With both factors exact, one operation rounds correctly, at a tenth of strtod's cost. */
    if (digit_count > MOST_DIGITS || digits >> 53 || labs(exponent) > MOST_EXACT_POWER) {
        *value = strtod(text, NULL);
        return end;
    }
    double power = powers_of_ten[labs(exponent)];
    double size = exponent < 0 ? (double)digits / power : (double)digits * power;
    *value = *text == '-' ? -size : size;
    return end;
}

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

bool number_parse(const char *text, double *value)
{
    return number_parse_list(text, value, 1);
}

bool number_parse_list(const char *text, double *values, int count)
{
    for (int i = 0; i < count; i++) {
        const char *start = skip_blanks(text);
        if (i > 0 && *start == ',')
            start = skip_blanks(start + 1);
        if (i > 0 && start == text)
            return false;
        text = number_scan(start, &values[i]);
        if (!text || !isfinite(values[i]))
            return false;
    }
    return *skip_blanks(text) == '\0';
}

struct number_text number_format(double value)
{
    struct number_text spelling;
    if (value == 0)
        value = 0; /* not "-0" */
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(spelling.text, sizeof spelling.text, "%.*g", digits, value);
        double read_back;
        if (number_scan(spelling.text, &read_back) && read_back == value)
            break;
    }
    return spelling;
}

double number_tidy(double value)
{
    for (int decimals = 3; decimals <= 12; decimals += 3) {
        double rounded = nearbyint(value * powers_of_ten[decimals]) / powers_of_ten[decimals];
        if (fabs(rounded - value) <= 2e-15 * fmax(fabs(value), 1e-2))
            return rounded;
    }
    return value;
}
