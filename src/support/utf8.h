/* UTF-8, whatever the locale. */
#ifndef SUPPORT_UTF8_H
#define SUPPORT_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { OSC_UTF8_INVALID = 0x110000 };

/* Reads one character of a zero-terminated string and returns its bytes, at least 1. A byte that
 * starts no well-formed character gives OSC_UTF8_INVALID. */
size_t osc_utf8_decode(const char *string, uint32_t *code);

/* Writes one character, with no zero after it, and returns its bytes. */
size_t osc_utf8_encode(uint32_t code, char bytes[4]);

/* The characters in the first `length` bytes. */
size_t osc_utf8_count(const char *string, size_t length);

/* The longest prefix, of at most `limit` bytes, that ends between two characters. */
size_t osc_utf8_prefix(const char *string, size_t limit);

/* False for what could command a terminal, reorder a line or spoil XML: control characters,
 * direction overrides, line separators, non-characters and OSC_UTF8_INVALID. */
bool osc_utf8_is_printable(uint32_t code);

/* Copies as many whole characters as fit in `size` bytes, the zero included, with a tab as a space
 * and whatever else is unprintable as a question mark. `out` may be `string`. */
void osc_utf8_copy_safe(char *out, size_t size, const char *string);

/* The bytes of the blank at the start of `string`, or 0. Tabs, no-break, thin and zero-width spaces
 * are blanks; a newline is not. */
size_t osc_utf8_blank(const char *string);
const char *osc_utf8_skip_blanks(const char *string);

#endif
