/* The commands. Each lives in the file of its name and has a row in command.c. */
#ifndef PAAC_CLI_COMMAND_H
#define PAAC_CLI_COMMAND_H

#include "cli/options.h"

typedef struct command {
    const char *name;
    const char *operands;    /* "IN..." */
    const char *summary;     /* for the list of commands: lower case, without a full stop */
    const char *description; /* lines of at most 80 columns, each ending in a line feed */
    const char *examples;    /* the same; the help indents them */
    /* Declares the options, calls options_parse and returns the exit status. */
    int (*run)(command_line *line);
} command;

extern const command encode_command;
extern const command decode_command;
extern const command info_command;
extern const command verify_command;
extern const command psnr_command;
extern const command compare_command;
extern const command sweep_command;
extern const command order_command;
extern const command histogram_command;
extern const command trace_command;
extern const command prefix_command;

/* In the order of the help, ending in NULL. */
extern const command *const commands[];

#endif
