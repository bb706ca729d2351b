/* A command declares its options, each with its help and the variable that it sets,
 * and then parses. The help is made from the same declarations, so it cannot drift.
 *
 *     option_flag(line, "--measure", "also encode", &measure);
 *     option_text(line, "-o, --output OUT", "where to write", &path);
 *     options_parse(line, 1, 1);
 *
 * getopt_long is not used because it accepts abbreviations, which a later option
 * could take away from scripts. */
#ifndef PAAC_CLI_OPTIONS_H
#define PAAC_CLI_OPTIONS_H

#include "imageio/reader.h"

enum { EXIT_DONE = 0, EXIT_BAD_DATA = 1, EXIT_BAD_USAGE = 2 };

/* Stores the value that `text` stands for, or returns false. */
typedef bool (*option_parser)(const char *text, void *target);

typedef struct option {
    const char *form; /* as the help shows it: "-x", "--name VALUE" or "-x, --name VALUE" */
    const char *help;
    bool (*store)(const struct option *self, const char *text);
    void *target;
    uint64_t low; /* of a whole number */
    uint64_t high;
    option_parser parser; /* of a custom value */
    const char *expected;
    bool given;
} option;

enum { OPTIONS_MAX = 48 };

typedef struct command_line {
    const struct command *command;
    char **operands; /* every argument until parsed, then those that are not options */
    size_t operand_count;
    /* The options of every command. */
    uint32_t threads; /* at least 1 once parsed */
    bool force;
    bool quiet;
    bool json;

    option options[OPTIONS_MAX];
    size_t option_count;
} command_line;

void option_flag(command_line *line, const char *form, const char *help, bool *target);
void option_text(command_line *line, const char *form, const char *help, const char **target);
void option_u32(command_line *line, const char *form, const char *help, uint32_t low, uint32_t high,
                uint32_t *target);
void option_u64(command_line *line, const char *form, const char *help, uint64_t low, uint64_t high,
                uint64_t *target);
/* A finite number above 0. */
void option_positive(command_line *line, const char *form, const char *help, double *target);
/* The form lists the choices, as in "--scan zigzag|blocks|raster". Stores the index. */
void option_choice(command_line *line, const char *form, const char *help, unsigned *target);
/* `expected` finishes the sentence "--name takes ...". */
void option_custom(command_line *line, const char *form, const char *help, option_parser parser,
                   const char *expected, void *target);

/* Adds the options of every command, and reads the arguments. Exits after --help,
 * --version or bad usage. */
void options_parse(command_line *line, size_t min_operands, size_t max_operands);

/* Whether the option with this name ("-m", "--scan") was on the command line. */
bool option_given(const command_line *line, const char *name);

/* Prints the message and where to find help, and exits with EXIT_BAD_USAGE. */
_Noreturn void usage_error(const command_line *line, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Strict numbers: the whole text, in decimal, without white space. */
bool parse_whole(const char *text, uint64_t low, uint64_t high, uint64_t *value);
bool parse_real(const char *text, double *value); /* finite */

/* Exactly `count` whole numbers up to UINT32_MAX, with `separator` between them. */
bool parse_whole_list(const char *text, char separator, uint32_t *values, size_t count);

/* "TYPE" or "WxH:TYPE", into a raw_layout. */
bool parse_raw_output(const char *text, void *layout);

/* Groups of options that several commands take. Each sets its defaults too. */
void options_for_limits(command_line *line, read_options *options);
void options_for_reading(command_line *line, read_options *options); /* and --gray, --raw */
void options_for_loading(command_line *line, read_options *options); /* and --frame */

#endif
