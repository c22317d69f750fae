/* Tells a text's encoding from its bytes. */
#include <iconv.h>
#include <utf8proc.h>

#include "schema/input/source.h"

static bool starts_with(const char *text, size_t length, const char *mark, size_t size) {
    return length >= size && memcmp(text, mark, size) == 0;
}

/* Without a mark, UTF-16 shows by its first characters, which are ASCII in every form of a problem. */
static const char *wide_encoding(const char *text, size_t length) {
    if (starts_with(text, length, "\xFF\xFE\0\0", 4) || starts_with(text, length, "\0\0\xFE\xFF", 4))
        return "UTF-32";
    if (starts_with(text, length, "\xFF\xFE", 2) || starts_with(text, length, "\xFE\xFF", 2))
        return "UTF-16";
    if (length < 4 || !text[0] == !text[1] || !text[0] != !text[2] || !text[1] != !text[3])
        return NULL;
    return text[0] ? "UTF-16LE" : "UTF-16BE";
}

/* Text that is partly UTF-8 is damaged, and must not be taken for a code page. */
static bool find_narrow_encoding(const char *text, size_t length, bool marked, const char **encoding,
                                 failure *error) {
    size_t first_fault = length;
    for (size_t i = 0; i < length; i++) {
        utf8proc_int32_t c = 0;
        utf8proc_ssize_t size =
            text[i] & 0x80 ? utf8proc_iterate((const utf8proc_uint8_t *)text + i, (slong)(length - i), &c)
                           : 1;
        marked |= size > 1;
        first_fault = size < 0 ? FLINT_MIN(first_fault, i) : first_fault;
        i += size > 1 ? (size_t)size - 1 : 0;
    }
    *encoding = first_fault < length ? "WINDOWS-1252" : NULL;
    return !*encoding || !marked ||
           failure_set(error, FAILURE_SYNTAX, "the problem is not valid UTF-8, at byte %zu", first_fault + 1);
}

bool input_decode(const char **text, size_t *length, char **copy, failure *error) {
    bool marked = starts_with(*text, *length, "\xEF\xBB\xBF", 3);
    *text += marked ? 3 : 0;
    *length -= marked ? 3 : 0;
    const char *encoding = marked ? NULL : wide_encoding(*text, *length);
    if (!encoding && !find_narrow_encoding(*text, *length, marked, &encoding, error))
        return false;
    if (!encoding)
        return true;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return failure_set(error, FAILURE_SYNTAX, "this system cannot read %s; save the problem as UTF-8",
                           encoding);
    size_t room = 3 * *length;
    char *in = (char *)*text;
    char *out = *copy = flint_malloc(room + 1);
    bool converted = iconv(converter, &in, length, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (!converted)
        failure_set(error, FAILURE_SYNTAX, "the problem is neither UTF-8 nor valid %s, at byte %zu", encoding,
                    (size_t)(in - *text) + 1);
    *text = *copy;
    *length = (size_t)(out - *copy);
    return converted;
}
