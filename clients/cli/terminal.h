/* Writing for a person: other people's text, errors, and a progress bar. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* Puts spaces over what could steer a terminal, or break a line or a column. */
void make_harmless(char *text);
/* At most `columns` wide; 0 is no limit. */
void print_harmless(FILE *out, const char *text, int columns);

/* "realgeo: error (code) in place: detail", a line end, and `where`; from malloc, or NULL. */
char *describe_error(const char *code, const char *detail, const char *pointer, long position,
                     const char *where);

/* On standard error, and only if that is a terminal. A negative `fraction` is unknown. */
void progress_show(const char *stage, double fraction);
void progress_erase(void);
