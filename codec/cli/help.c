#include "cli/help.h"

#include <string.h>

#include "cli/command.h"

/* Where the help for an option starts. A longer form gets a line to itself. */
enum { FORM_COLUMNS = 22 };

void print_overview(FILE *out)
{
    (void)fputs("Usage: paac COMMAND [options] ...\n\n"
                "Compresses grayscale images of 1 to 16 bits. Nothing is lost unless an option\n"
                "asks for it, and inputs are never deleted.\n\nCommands:\n",
                out);
    for (const command *const *entry = commands; *entry != NULL; entry++) {
        (void)fprintf(out, "  %-10s  %s\n", (*entry)->name, (*entry)->summary);
    }
    (void)fputs("\nExamples:\n"
                "  paac encode scan.pgm\n"
                "  paac decode scan.paac -o copy.png\n"
                "  paac encode --help\n\n"
                "Exit status: 0 done, 1 bad data or I/O, 2 bad usage.\n",
                out);
}

void print_command_help(const command_line *line)
{
    const command *self = line->command;
    printf("Usage: paac %s [options] %s\n\n%s\nOptions:\n", self->name, self->operands,
           self->description);
    for (size_t i = 0; i < line->option_count; i++) {
        const option *entry = &line->options[i];
        const bool fits = strlen(entry->form) <= FORM_COLUMNS;
        if (!fits) {
            printf("  %s\n", entry->form);
        }
        printf("  %-*s  %s\n", FORM_COLUMNS, fits ? entry->form : "", entry->help);
    }
    printf("\nExamples:\n");
    for (const char *text = self->examples; *text != '\0';) {
        const int length = (int)strcspn(text, "\n");
        printf("  %.*s\n", length, text);
        text += length + (text[length] == '\n');
    }
}

void print_version(void)
{
    printf("paac %s\n", paac_version());
}
