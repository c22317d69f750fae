/* Gives queued jobs to free workers, oldest first, and records how they end. The queue itself is the store.
 */
#pragma once

#include "server/executor/executor.h"
#include "server/store/store.h"

typedef struct scheduler scheduler;

/* Hears of each job that has ended or been deleted. */
typedef void job_end_listener(void *data, const job_id *id);

scheduler *scheduler_open(const config *settings, store *jobs, executor *workers);
/* Jobs that are running stay so in the store, which queues them again when it is next opened. */
void scheduler_close(scheduler *s);
void scheduler_listen(scheduler *s, job_end_listener *listener, void *data);

/* Stores a problem that has been checked. */
store_status scheduler_add(scheduler *s, job_id *id, const char *kind, const char *name, const void *problem,
                           size_t length);
/* Does nothing to a job that has ended, and gives STORE_MISSING. */
store_status scheduler_cancel(scheduler *s, const job_id *id);
store_status scheduler_delete(scheduler *s, const job_id *id);
/* What the job's worker last reported, borrowed; or NULL. */
const json_t *scheduler_progress(const scheduler *s, const job_id *id);

/* Call scheduler_run once the deadline (monotonic_seconds) has come. */
double scheduler_deadline(const scheduler *s);
void scheduler_run(scheduler *s);
