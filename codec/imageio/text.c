#include "imageio/text.h"

#include <iconv.h>
#include <string.h>

#include "base/error.h"
#include "base/integer.h"

/* UTF-32 comes first, because its little-endian mark begins with that of UTF-16. */
static const struct {
    text_encoding encoding;
    const char *mark;
} encodings[] = {
    {{"UTF-32LE", 4, 0, 4}, "\xFF\xFE\0\0"}, {{"UTF-32BE", 4, 3, 4}, "\0\0\xFE\xFF"},
    {{"UTF-16LE", 2, 0, 2}, "\xFF\xFE"},     {{"UTF-16BE", 2, 1, 2}, "\xFE\xFF"},
    {{"UTF-8", 1, 0, 3}, "\xEF\xBB\xBF"},
};

/* Three, since a list of one-letter names that end in zero bytes can mimic two. */
enum { CHARACTERS_JUDGED = 3 };

static bool starts_with_ascii(const text_encoding *encoding, const uint8_t *bytes, size_t size)
{
    const size_t judged = CHARACTERS_JUDGED * encoding->unit;
    for (size_t i = 0; i < judged; i++) {
        if (i >= size || (bytes[i] != 0) != (i % encoding->unit == encoding->low_byte)) {
            return false;
        }
    }
    return true;
}

text_encoding text_detect(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        text_encoding encoding = encodings[i].encoding;
        if (size >= encoding.mark && memcmp(bytes, encodings[i].mark, encoding.mark) == 0) {
            return encoding;
        }
        if (encoding.unit > 1 && starts_with_ascii(&encoding, bytes, size)) {
            encoding.mark = 0;
            return encoding;
        }
    }
    return (text_encoding){"UTF-8", 1, 0, 0};
}

static paac_status convert(const buffer *saved, buffer *text, paac_error *error)
{
    const text_encoding encoding = text_detect(saved->data, saved->size);
    char *from = (char *)saved->data + encoding.mark;
    size_t left = saved->size - encoding.mark;
    if (encoding.unit == 1) {
        buffer_append(text, from, left);
        return PAAC_OK;
    }
    size_t room = 2 * left + 1; /* a two-byte unit grows to three bytes at most */
    char *to = (char *)buffer_reserve(text, room);
    if (to == NULL) {
        return FAIL_MEMORY(error);
    }
    iconv_t converter = iconv_open("UTF-8", encoding.name);
    if ((intptr_t)converter == -1) {
        return FAIL(error, PAAC_ERROR_IO, "this system cannot read %s; save the file as UTF-8",
                    encoding.name);
    }
    (void)iconv(converter, &from, &left, &to, &room);
    (void)iconv_close(converter);
    text->size = (size_t)(to - (char *)text->data);
    if (left > 0) {
        return FAIL(error, PAAC_ERROR_DAMAGED, "the %s text is broken at byte %zu", encoding.name,
                    saved->size - left);
    }
    return PAAC_OK;
}

paac_status text_read(input *in, buffer *text, paac_error *error)
{
    buffer saved = {0};
    paac_status status = input_read_all(in, &saved, error);
    if (status == PAAC_OK) {
        status = convert(&saved, text, error);
    }
    buffer_free(&saved);
    TRY(status);
    buffer_put_u8(text, 0);
    if (text->failed) {
        return FAIL_MEMORY(error);
    }
    text->size--;
    return PAAC_OK;
}
