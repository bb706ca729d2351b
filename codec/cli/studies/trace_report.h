/* Prints a finished trace on standard output. */
#ifndef PAAC_CLI_STUDIES_TRACE_REPORT_H
#define PAAC_CLI_STUDIES_TRACE_REPORT_H

#include "cli/studies/exact_coder.h"

void print_trace_json(const exact_coder *coder);

/* With `decimals`, numbers whose decimals end are written so, and not as fractions. */
paac_status print_trace_table(const exact_coder *coder, bool decimals, paac_error *error);

#endif
