/* Checks each submitted problem in a capped worker, and makes a job of it if it passes. The daemon itself
 * never parses a problem. Checks have workers of their own, so a refusal does not wait for running jobs. */
#pragma once

#include "server/scheduler.h"

typedef struct admission admission;

typedef struct {
    const json_t *error; /* why the problem did not pass, or NULL */
    store_status stored; /* where it passed */
    job_id id;           /* where it was stored */
} verdict;

typedef void verdict_listener(void *data, const verdict *outcome);

admission *admission_open(const config *settings, executor *workers, scheduler *jobs);
/* Turns away the problems that are left. The executor must not run again. */
void admission_close(admission *a);

/* The file must stay open until `listener` is called, which happens once, and perhaps before this returns. */
void admission_submit(admission *a, int problem_fd, size_t length, verdict_listener *listener, void *data);
