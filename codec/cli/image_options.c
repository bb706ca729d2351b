/* The options of the commands that read images. */
#include "cli/options.h"

void options_for_limits(command_line *line, read_options *options)
{
    *options = read_defaults();
    option_u64(line, "--max-pixels N", "refuse a frame of more pixels (default 2^34)", 1,
               UINT64_MAX, &options->max_pixels);
    option_u64(line, "--max-frames N", "refuse a file of more frames (default 2^20)", 1, UINT64_MAX,
               &options->max_frames);
    option_u64(line, "--max-metadata BYTES", "refuse a frame with more metadata (default 2^26)", 0,
               UINT64_MAX, &options->max_metadata);
}

void options_for_reading(command_line *line, read_options *options)
{
    option_flag(line, "--gray", "take the luma of colour, and ignore transparency", &options->gray);
    options_for_limits(line, options);
}

void options_for_loading(command_line *line, read_options *options)
{
    option_u64(line, "--frame N", "read frame N of several, counting from 0", 0,
               PAAC_ALL_FRAMES - 1, &options->frame);
    options_for_reading(line, options);
}
