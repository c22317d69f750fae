/* The one way to run a job: read a problem, solve it within limits, and write the answer.
 *
 * A job takes over its process. FLINT and GMP can neither be interrupted nor recover from a failed
 * allocation, so on reaching a limit the job writes its error and exits. Run one job in a process, and then
 * exit. */
#pragma once

#include "schema/answer.h"
#include "schema/request.h"

/* The process's exit status. */
typedef enum { JOB_SUCCEEDED, JOB_FAILED, JOB_REFUSED } job_status;

typedef struct {
    problem_limits limits;
    /* Ceilings, which a problem's options can only lower; 0 for none. */
    double time_limit;  /* seconds */
    slong memory_limit; /* MiB */
    slong max_threads;
    slong default_threads;
    const view_request *shape; /* of the answer; NULL for its JSON */
    bool check_only; /* stop once the problem is accepted */
} job_settings;

/* How the caller's user hears of the job. The last three may be NULL. */
typedef struct {
    int failure_fd;
    /* The text to write there, from malloc. `where` is empty, or shows the place at fault. */
    char *(*describe_failure)(const failure *error, const char *where);
    /* `time_limit` is the one in force, or 0. */
    void (*accepted)(const request *r, double time_limit);
    /* Called at most ten times a second. */
    void (*progress)(const char *stage, double fraction);
    /* Called before the answer is written. */
    void (*solved)(const json_t *answer);
} job_reporter;

/* Reads `input` to its end, and writes the answer to standard output. Whatever else is written to standard
 * output from now on, as by a library, goes to standard error. */
job_status job_run(int input, const job_settings *settings, const job_reporter *reporter);

/* The number of processors that this process may use. */
slong available_cores(void);
/* A clock that never goes back. */
double monotonic_seconds(void);
/* Safe in a signal handler. */
bool write_all(int fd, const char *bytes, size_t length);
