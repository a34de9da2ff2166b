#include "laser/words.h"

#include <math.h>
#include <string.h>

enum {
    LONGEST_NAME = 48
};

char *decimal_put(char *at, double value, int places)
{
    static const double scales[DECIMAL_MOST_PLACES + 1] = { 1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6 };
    int64_t rest = (int64_t)(fabs(value) * scales[places] + 0.5);
    if (value < 0 && rest > 0)
        *at++ = '-';
    for (; places > 0 && rest % 10 == 0; places--)
        rest /= 10;

    char backwards[DECIMAL_SIZE];
    int count = 0;
    for (; rest > 0 || count <= places; rest /= 10)
        backwards[count++] = (char)('0' + rest % 10);
    while (count > 0) {
        if (count == places)
            *at++ = '.';
        *at++ = backwards[--count];
    }
    return at;
}

struct decimal decimal_of(double value, int places)
{
    struct decimal decimal;
    *decimal_put(decimal.text, value, places) = '\0';
    return decimal;
}

void append_plain_name(struct bytes *out, const char *name)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 .-";
    for (size_t i = 0; name[i] && i < LONGEST_NAME; i++)
        bytes_append(out, strchr(plain, name[i]) ? name + i : "_", 1);
}
