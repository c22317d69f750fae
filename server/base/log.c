/* Writes log lines. */
#include "server/base/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void write_line(const char *message) {
    time_t now = time(NULL);
    struct tm parts;
    char stamp[32];
    strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
    fprintf(stderr, "%s %s\n", stamp, message);
}

void log_event(json_t *fields) {
    enum { DIGITS = 9 };
    char *text = json_dumps(fields, JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(DIGITS));
    if (text)
        write_line(text);
    free(text);
    json_decref(fields);
}

void log_line(const char *format, ...) {
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    for (char *s = message; *s; s++)
        if ((unsigned char)*s < ' ')
            *s = ' ';
    write_line(message);
}
