/* The daemon's log, on standard error. */
#pragma once

#include <jansson.h>

/* One line, with the time. Control characters become spaces, so no text can forge a line. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* A line for programs to read: the time, and then the fields as one JSON object, which it takes over. */
void log_event(json_t *fields);
