/* A slot for each worker. A slot stays taken until its job's end is in the store, so when the store or the
 * system fails for a while, nothing is lost: the same step is tried again. */
#include "server/scheduler.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "schema/job.h"
#include "server/log.h"

#define RETRY_SECONDS 1.0

typedef enum { SLOT_FREE, SLOT_STARTING, SLOT_RUNNING, SLOT_ENDED } slot_state;

typedef struct {
    scheduler *owner;
    slot_state state;
    job_id id;
    execution *worker; /* while it runs */
    bool withdrawn;    /* whether it was stopped on purpose */
    /* Once it has ended. */
    json_t *summary, *error;
    double cpu_seconds;
    int64_t peak_memory;
} slot;

struct scheduler {
    const config *settings;
    store *jobs;
    executor *workers;
    slot *slots;
    double deadline;
    job_end_listener *listener;
    void *listener_data;
};

scheduler *scheduler_open(const config *settings, store *jobs, executor *workers) {
    scheduler *s = NEW(scheduler, 1);
    *s = (scheduler){
        .settings = settings, .jobs = jobs, .workers = workers, .slots = NEW(slot, settings->workers)};
    for (slong i = 0; i < settings->workers; i++)
        s->slots[i].owner = s;
    return s;
}

static void release(slot *place) {
    json_decref(place->summary);
    json_decref(place->error);
    *place = (slot){.owner = place->owner};
}

void scheduler_close(scheduler *s) {
    for (slong i = 0; i < s->settings->workers; i++)
        release(&s->slots[i]);
    flint_free(s->slots);
    flint_free(s);
}

void scheduler_listen(scheduler *s, job_end_listener *listener, void *data) {
    s->listener = listener;
    s->listener_data = data;
}

static void announce_end(scheduler *s, const job_id *id) {
    if (s->listener)
        s->listener(s->listener_data, id);
}

static slot *slot_of(const scheduler *s, const job_id *id) {
    for (slong i = 0; i < s->settings->workers; i++)
        if (s->slots[i].state != SLOT_FREE && strcmp(s->slots[i].id.text, id->text) == 0)
            return &s->slots[i];
    return NULL;
}

store_status scheduler_add(scheduler *s, job_id *id, const char *kind, const char *name, const void *problem,
                           size_t length) {
    store_status status = store_add(s->jobs, id, kind, name, problem, length);
    if (status == STORE_OK) {
        log_line("job %s accepted, of kind %s", id->text, kind);
        s->deadline = 0;
    }
    return status;
}

/* Follows a change in the store that has ended the job. */
static store_status withdraw(scheduler *s, const job_id *id, store_status status, const char *verb) {
    if (status != STORE_OK)
        return status;
    log_line("job %s %s", id->text, verb);
    slot *place = slot_of(s, id);
    if (place && place->state == SLOT_RUNNING) {
        execution_stop(place->worker);
        place->withdrawn = true;
    } else if (place) {
        place->state = SLOT_ENDED;
    }
    announce_end(s, id);
    return STORE_OK;
}

store_status scheduler_cancel(scheduler *s, const job_id *id) {
    return withdraw(s, id, store_cancel(s->jobs, id), "cancelled");
}

store_status scheduler_delete(scheduler *s, const job_id *id) {
    return withdraw(s, id, store_delete(s->jobs, id), "deleted");
}

const json_t *scheduler_progress(const scheduler *s, const job_id *id) {
    const slot *place = slot_of(s, id);
    return place && place->state == SLOT_RUNNING ? execution_report(place->worker)->progress : NULL;
}

static void on_worker_end(void *data, const worker_report *report) {
    slot *place = data;
    place->state = SLOT_ENDED;
    place->summary = json_incref(report->summary);
    place->error = json_incref(report->error);
    place->cpu_seconds = report->cpu_seconds;
    place->peak_memory = report->peak_memory;
    place->owner->deadline = 0;
}

/* Each of the next three takes a slot to its next state, and gives false if that must be tried again. */

static bool record_end(scheduler *s, slot *place) {
    char *error = json_dumps(place->error, JSON_COMPACT);
    job_outcome outcome = {json_string_value(place->summary), error, place->cpu_seconds, place->peak_memory};
    store_status status = place->error && !error ? STORE_BROKEN : store_finish(s->jobs, &place->id, &outcome);
    bool recorded = status == STORE_OK || status == STORE_MISSING;
    if (recorded) {
        if (!place->withdrawn)
            log_line("job %s %s%s", place->id.text, error ? "failed: " : "succeeded", error ? error : "");
        announce_end(s, &place->id);
        release(place);
    }
    free(error);
    return recorded;
}

static bool take_job(scheduler *s, slot *place) {
    store_status status = store_start_next(s->jobs, &place->id);
    if (status == STORE_OK)
        place->state = SLOT_STARTING;
    return status == STORE_OK || status == STORE_MISSING;
}

static bool start_worker(scheduler *s, slot *place) {
    const config *settings = s->settings;
    task work = {.threads = settings->threads,
                 .time_limit = settings->time_limit,
                 .memory_limit = settings->memory_limit};
    if (store_open_problem(s->jobs, &place->id, &work.problem_fd) != STORE_OK)
        return false;
    if (store_create_result(s->jobs, &place->id, &work.result_fd) == STORE_OK) {
        place->worker = executor_start(s->workers, &work, on_worker_end, place);
        if (place->worker)
            place->state = SLOT_RUNNING;
        else
            log_line("cannot start a worker: %s", strerror(errno));
        close(work.result_fd);
    }
    close(work.problem_fd);
    return place->state == SLOT_RUNNING;
}

double scheduler_deadline(const scheduler *s) {
    return s->deadline;
}

void scheduler_run(scheduler *s) {
    if (s->deadline > monotonic_seconds())
        return;
    bool settled = true;
    bool queue_empty = false;
    for (slot *place = s->slots; place < s->slots + s->settings->workers; place++) {
        if (place->state == SLOT_ENDED)
            settled &= record_end(s, place);
        if (place->state == SLOT_FREE && !queue_empty) {
            settled &= take_job(s, place);
            queue_empty = place->state == SLOT_FREE;
        }
        if (place->state == SLOT_STARTING)
            settled &= start_worker(s, place);
    }
    s->deadline = settled ? INFINITY : monotonic_seconds() + RETRY_SECONDS;
}
