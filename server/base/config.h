/* The daemon's settings, from its command line and its configuration file. */
#pragma once

#include <limits.h>

#include "schema/base/limits.h"

enum { EXIT_USAGE = 2 };

typedef ARRAY(char *) word_list;

typedef struct {
    const char *listen;
    char data[PATH_MAX];
    const char *tls_certificate, *tls_key; /* files, or NULL */
    word_list hosts, origins;
    slong idle_seconds;
    slong workers;
    /* The most that one job gets; a limit of 0 is none. */
    slong threads;
    double time_limit;
    slong memory_limit;
    /* The most that one user holds; 0 is no limit. */
    slong max_queued, max_stored_mib;
    double retention_days; /* 0 keeps jobs for ever */
    problem_limits limits;
    word_list limit_assignments; /* as given, to pass on to a cluster */
    bool slurm;
    const char *spool, *slurm_program; /* NULL for the defaults */
    word_list slurm_options;
    bool admin;         /* for `token create` */
    word_list operands; /* the command and its arguments; none to serve */
    word_list lines;    /* of the configuration file, which the texts above may point into */
} config;

/* Ends the process after --help or a mistake. */
void config_read(config *c, int argc, char **argv);
void config_clear(config *c);
/* Ends the process with the complaint unless the condition holds. */
void config_require(bool condition, const char *complaint, ...) __attribute__((format(printf, 2, 3)));
