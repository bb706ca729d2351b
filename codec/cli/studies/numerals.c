#include "cli/studies/numerals.h"

#include <string.h>

#include "cli/options.h"
#include "cli/studies/characters.h"

#define DIGITS "0123456789"
#define MINUS_SIGN "\u2212"
#define APOSTROPHE "\u2019"

enum { NUMERAL_MAX = 400, GROUP_DIGITS = 3 };

/* The bytes of a thousands separator at `text`, if a whole group follows it. */
static size_t separator_length(const char *text, char decimal)
{
    size_t length = *text == '\t' || *text == '\n' || *text == '\r' ? 0 : space_length(text);
    if (*text == (decimal == '.' ? ',' : '.') || *text == '\'') {
        length = 1;
    } else if (strncmp(text, APOSTROPHE, strlen(APOSTROPHE)) == 0) {
        length = strlen(APOSTROPHE);
    }
    return strspn(text + length, DIGITS) == GROUP_DIGITS ? length : 0;
}

bool numeral_value(const char *text, char decimal, double *value)
{
    char plain[NUMERAL_MAX];
    size_t size = 0;
    if (strlen(text) >= sizeof plain) {
        return false;
    }
    if (strncmp(text, MINUS_SIGN, strlen(MINUS_SIGN)) == 0) {
        plain[size++] = '-';
        text += strlen(MINUS_SIGN);
    } else if (*text == '-' || *text == '+') {
        plain[size++] = *text++;
    }
    size_t digits = strspn(text, DIGITS);
    const bool may_group = digits >= 1 && digits <= GROUP_DIGITS && *text != '0';
    while (digits > 0) {
        memcpy(plain + size, text, digits);
        size += digits;
        text += digits;
        const size_t separator = may_group ? separator_length(text, decimal) : 0;
        text += separator;
        digits = separator > 0 ? GROUP_DIGITS : 0;
    }
    if (*text == decimal) {
        plain[size++] = '.';
        text++;
    }
    memcpy(plain + size, text, strlen(text) + 1);
    return strchr(text, '.') == NULL && parse_real(plain, value);
}

bool is_numeral(const char *text)
{
    double value = 0;
    return numeral_value(text, '.', &value) || numeral_value(text, ',', &value);
}
