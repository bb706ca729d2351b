#include "cli/command.h"

const command *const commands[] = {
    &encode_command,    &decode_command,  &info_command,   &verify_command,
    &psnr_command,      &compare_command, &sweep_command,  &order_command,
    &histogram_command, &trace_command,   &prefix_command, NULL,
};
