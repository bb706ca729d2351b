/* Numbers as spreadsheets write them: either decimal mark, thousands in groups, and a
 * typographic minus. */
#ifndef PAAC_CLI_STUDIES_NUMERALS_H
#define PAAC_CLI_STUDIES_NUMERALS_H

#include <stdbool.h>

/* Whether `text` is a finite number when `decimal` is the decimal mark. */
bool numeral_value(const char *text, char decimal, double *value);

/* The same, with either mark. */
bool is_numeral(const char *text);

#endif
