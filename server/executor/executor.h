/* Runs workers (worker.h) and tells how they fare. This executor runs them as child processes. */
#pragma once

#include <jansson.h>

#include "server/config.h"

typedef struct executor executor;
typedef struct execution execution;

typedef struct {
    int problem_fd; /* a file; it stays the caller's */
    int result_fd;  /* likewise; -1 to check the problem and not solve it */
    slong threads;
    double time_limit;
    slong memory_limit;
} task;

/* What a worker has said, and in the end what became of it. Each JSON value may be NULL. */
typedef struct {
    json_t *accepted, *progress, *summary;
    json_t *error; /* in the end, NULL exactly on success */
    double cpu_seconds;
    int64_t peak_memory;
} worker_report;

/* The execution and its report are gone after this call. */
typedef void execution_ended(void *data, const worker_report *report);

/* NULL on failure, with errno set. */
executor *executor_open(const config *settings);
/* Kills the workers that are left, and does not report their end. */
void executor_close(executor *e);

/* NULL on failure, with errno set. `ended` is called once, from a later executor_run. */
execution *executor_start(executor *e, const task *work, execution_ended *ended, void *data);
/* Its end is reported as usual. */
void execution_stop(execution *x);
const worker_report *execution_report(const execution *x);

/* Call executor_run when the descriptor is readable, and at the latest at the deadline (monotonic_seconds).
 */
int executor_fd(const executor *e);
double executor_deadline(const executor *e);
void executor_run(executor *e);
