/* Everything that the daemon keeps: jobs and their problems in SQLite, and each result in a file of its own,
 * which a worker writes and the kernel sends, so that its size costs the daemon nothing.
 * When a function that changes a job returns STORE_OK, the change is on disk. Failures are logged here. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct store store;

typedef enum { STORE_OK, STORE_MISSING, STORE_FULL, STORE_BROKEN } store_status;

typedef enum { STATE_QUEUED, STATE_RUNNING, STATE_SUCCEEDED, STATE_FAILED, STATE_CANCELLED } job_state;
/* Indexed by job_state; ends with NULL. */
extern const char *const STATE_NAMES[];

enum { JOB_ID_LENGTH = 24 };

typedef struct {
    char text[JOB_ID_LENGTH + 1];
} job_id;

/* Whether the first `length` bytes of `text` have the form of an id. No other text becomes a file's name. */
bool job_id_parse(job_id *id, const char *text, size_t length);

/* How a job ended. The texts may be NULL. */
typedef struct {
    const char *summary;
    const char *error; /* JSON; NULL for success */
    double cpu_seconds;
    int64_t peak_memory;
} job_outcome;

/* Its texts are valid only during the visit. */
typedef struct {
    int64_t sequence; /* rises with each new job */
    job_id id;
    job_state state;
    const char *name, *kind;
    const char *created_at, *started_at, *finished_at;
    bool has_usage;
    job_outcome outcome;
} job_record;

typedef void job_visitor(void *data, const job_record *job);

typedef struct {
    const char *state, *kind; /* NULL for any */
    int64_t before;           /* a sequence number */
    int64_t limit;
} job_filter;

/* Creates or upgrades the folder, locks it, and queues the jobs that were running. NULL on failure. */
store *store_open(const char *folder);
void store_close(store *s);

store_status store_add(store *s, job_id *id, const char *kind, const char *name, const void *problem,
                       size_t length);
/* Marks the oldest queued job as running; STORE_MISSING where there is none. */
store_status store_start_next(store *s, job_id *id);
/* Ends a running job. Of one that was cancelled meanwhile, only the usage is kept. */
store_status store_finish(store *s, const job_id *id, const job_outcome *outcome);
/* STORE_MISSING also where the job has already ended. */
store_status store_cancel(store *s, const job_id *id);
store_status store_delete(store *s, const job_id *id);

store_status store_find(store *s, const job_id *id, job_visitor *visit, void *data);
store_status store_state(store *s, const job_id *id, job_state *state);
/* Newest first. */
store_status store_list(store *s, const job_filter *filter, job_visitor *visit, void *data);

/* Each gives a descriptor for the caller to close. */
store_status store_open_problem(store *s, const job_id *id, int *fd);
store_status store_open_result(store *s, const job_id *id, int *fd);
store_status store_create_result(store *s, const job_id *id, int *fd);
