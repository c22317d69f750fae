/* The daemon's command line. */
#pragma once

#include <limits.h>

#include "schema/limits.h"

enum { EXIT_USAGE = 2 };

typedef struct {
    const char *listen;
    char data[PATH_MAX];
    slong workers;
    /* The most that one job gets; a limit of 0 is none. */
    slong threads;
    double time_limit;
    slong memory_limit;
    problem_limits limits;
    ARRAY(char *) limit_assignments; /* as given, to pass on to workers */
} config;

/* Ends the process after --help or a mistake. */
void config_read(config *c, int argc, char **argv);
void config_clear(config *c);
