/* Messages of one symbol a character, with white space ignored. */
#ifndef PAAC_CLI_STUDIES_CHARACTERS_H
#define PAAC_CLI_STUDIES_CHARACTERS_H

#include "base/bytes.h"
#include "entropy/chain.h"
#include "paac.h"

/* A character's UTF-8 bytes, ending in a zero. */
typedef struct character {
    char bytes[5];
} character;

/* The bytes of white space, of any script and width, that `text` begins with; 0 or one
 * character's worth. `text` ends in a zero. */
size_t space_length(const char *text);

/* Appends the characters of `text`, which ends in a zero after `size` bytes. Control
 * characters and bytes that are not UTF-8 are refused, with their line. */
paac_status split_characters(const char *text, size_t size, buffer *characters, paac_error *error);

static inline size_t character_count(const buffer *characters)
{
    return characters->size / sizeof(character);
}

static inline const character *character_at(const buffer *characters, size_t index)
{
    return (const character *)characters->data + index;
}

/* Fills the empty `alphabet` with the different characters, in the order of Unicode. */
paac_status gather_alphabet(const buffer *characters, buffer *alphabet, paac_error *error);

/* Reads a text as a chain over its own characters. Free result->symbols. */
paac_status chain_from_text(const buffer *text, chain *result, paac_error *error);

#endif
