/* Why a problem was refused or a job failed. The codes are those of the wire format. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>

typedef enum {
    FAILURE_NONE,
    /* The input is at fault. */
    FAILURE_SYNTAX,
    FAILURE_NOT_POLYNOMIAL,
    FAILURE_UNKNOWN_VARIABLE,
    FAILURE_INVALID_PROBLEM,
    FAILURE_LIMIT,
    /* The input is valid, and has no answer from us. */
    FAILURE_ASSUMPTION,
    FAILURE_UNSUPPORTED,
    FAILURE_TIME_LIMIT,
    FAILURE_MEMORY_LIMIT,
    FAILURE_INTERNAL,
} failure_code;

typedef struct {
    failure_code code;
    char detail[512];  /* valid UTF-8 */
    char pointer[128]; /* JSON pointer to the field at fault, or empty */
    long position;     /* the character at fault within that field, from 1; 0 where there is none */
} failure;

/* Records the first failure only, since later ones are its consequences. Always returns false. */
bool failure_set(failure *error, failure_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool failure_vset(failure *error, failure_code code, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
