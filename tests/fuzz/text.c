/* What reads text: encodings, lists of files, and the values of options. */
#include <string.h>

#include "cli/file_list.h"
#include "cli/json.h"
#include "cli/options.h"
#include "fuzz/targets.h"

static void read_as_file_list(cursor bytes)
{
    input in = input_from_buffer(copy_of(bytes));
    file_list list = {0};
    (void)file_list_read(&list, &in, NULL);
    file_list_free(&list);
    input_close(&in);
}

static void read_as_value(const char *text)
{
    uint64_t whole = 0;
    double real = 0;
    uint32_t values[4];
    raw_layout layout;
    require(!parse_whole(text, 1, 9, &whole) || (whole >= 1 && whole <= 9));
    (void)parse_real(text, &real);
    (void)parse_whole_list(text, ',', values, 4);
    (void)parse_raw_output(text, &layout);
}

/* Whatever goes in, a JSON string is UTF-8 without control characters. */
static void write_as_json(cursor bytes)
{
    char *text = NULL;
    size_t size = 0;
    json out = {.file = open_memstream(&text, &size)};
    json_sized_text(&out, NULL, (const char *)bytes.data, bytes.size);
    require(fclose(out.file) == 0);
    for (size_t at = 0; at < size; at += utf8_length(text + at, size - at)) {
        require((uint8_t)text[at] >= ' ' && utf8_length(text + at, size - at) > 0);
    }
    free(text);
}

void fuzz_text(const fuzz_target *self, cursor bytes)
{
    (void)self;
    read_as_file_list(bytes);
    write_as_json(bytes);
    buffer text = copy_of(bytes);
    buffer_put_u8(&text, 0);
    read_as_value((const char *)text.data);
    buffer_free(&text);
}

void seed_text(const fuzz_target *self)
{
    (void)self;
    save_text_seed("\xEF\xBB\xBF \"a.pgm\" \r\n\r\nb/\xC3\xA9.png\n");
    save_text_seed("\xFF\xFE\x41\x30\x3D\xD8\x01\xDE");
    save_text_seed("10,20,30,40");
    save_text_seed("640x480:u16le");
    save_text_seed("-1.5e3");
}
