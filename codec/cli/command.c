#include "cli/command.h"

const command *const commands[] = {
    &psnr_command,
    NULL,
};
