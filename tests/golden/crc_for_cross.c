/* The one function of zlib that the library calls, for a cross build: Debian has zlib for
 * other processors only by way of a second package architecture. */
#include <zlib.h>

uLong crc32_z(uLong crc, const Bytef *buf, z_size_t len)
{
    crc ^= 0xffffffff;
    for (z_size_t i = 0; i < len; i++) {
        crc ^= buf[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
        }
    }
    return crc ^ 0xffffffff;
}
