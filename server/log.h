/* The daemon's log, on standard error. */
#pragma once

/* One line, with the time. Control characters become spaces, so no text can forge a line. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
