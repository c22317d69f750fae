#include "solver/base/failure.h"

#include <stdio.h>

bool failure_vset(failure *error, failure_code code, const char *format, va_list arguments) {
    if (error->code != FAILURE_NONE)
        return false;
    error->code = code;
    int length = vsnprintf(error->detail, sizeof error->detail, format, arguments);
    if (length >= (int)sizeof error->detail) {
        /* The cut may have fallen inside a character: drop the last one. */
        size_t end = sizeof error->detail - 2;
        while (end > 0 && (error->detail[end] & 0xC0) == 0x80)
            end--;
        error->detail[end] = '\0';
    }
    return false;
}

bool failure_set(failure *error, failure_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    failure_vset(error, code, format, arguments);
    va_end(arguments);
    return false;
}
