#include "solver/base/failure.h"

#include <stdarg.h>
#include <stdio.h>

bool failure_set(failure *error, failure_code code, const char *format, ...) {
    if (error->code != FAILURE_NONE)
        return false;
    error->code = code;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof error->detail) {
        /* The cut may have fallen inside a character: drop the last one. */
        size_t end = sizeof error->detail - 2;
        while (end > 0 && (error->detail[end] & 0xC0) == 0x80)
            end--;
        error->detail[end] = '\0';
    }
    return false;
}
