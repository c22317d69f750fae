/* A queue of submissions, of which the first few are being checked. */
#include "server/admission.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/queue.h>

#include "schema/error.h"
#include "server/log.h"

enum { CHECKS_AT_ONCE = 4 };

typedef struct submission {
    TAILQ_ENTRY(submission) link;
    admission *owner;
    bool started;
    int problem_fd;
    size_t length;
    verdict_listener *listener;
    void *data;
} submission;

struct admission {
    const config *settings;
    executor *workers;
    scheduler *jobs;
    TAILQ_HEAD(, submission) queue;
};

admission *admission_open(const config *settings, executor *workers, scheduler *jobs) {
    admission *a = NEW(admission, 1);
    *a = (admission){.settings = settings, .workers = workers, .jobs = jobs};
    TAILQ_INIT(&a->queue);
    return a;
}

static void conclude(submission *sent, const verdict *outcome) {
    TAILQ_REMOVE(&sent->owner->queue, sent, link);
    sent->listener(sent->data, outcome);
    flint_free(sent);
}

static void turn_away(submission *sent, const char *code, const char *detail) {
    json_t *error = error_object(code, detail);
    conclude(sent, &(verdict){.error = error});
    json_decref(error);
}

static void make_job(submission *sent, const json_t *accepted) {
    verdict outcome = {.stored = STORE_BROKEN};
    void *problem = mmap(NULL, sent->length, PROT_READ, MAP_SHARED, sent->problem_fd, 0);
    if (problem != MAP_FAILED) {
        outcome.stored = scheduler_add(
            sent->owner->jobs, &outcome.id, json_string_value(json_object_get(accepted, "kind")),
            json_string_value(json_object_get(accepted, "name")), problem, sent->length);
        munmap(problem, sent->length);
    }
    conclude(sent, &outcome);
}

static void start_checks(admission *a);

static void on_check_end(void *data, const worker_report *report) {
    submission *sent = data;
    admission *a = sent->owner;
    const char *code = json_string_value(json_object_get(report->error, "code"));
    if (code && (strcmp(code, "time_limit") == 0 || strcmp(code, "memory_limit") == 0))
        turn_away(sent, "limit", "reading the problem takes more time or memory than is allowed");
    else if (report->error)
        conclude(sent, &(verdict){.error = report->error});
    else
        make_job(sent, report->accepted);
    start_checks(a);
}

/* The problem's limits keep a check far below these caps, which are there for a mistake in those. They grow
 * as an operator raises the limits. */
static task check_of(const admission *a, const submission *sent) {
    const problem_limits *limits = &a->settings->limits;
    return (task){
        .problem_fd = sent->problem_fd,
        .result_fd = -1,
        .threads = 1,
        .time_limit = 10 + (double)limits->body_mib + (double)limits->text.work / 20000,
        .memory_limit = 256 + 32 * limits->body_mib,
    };
}

static void start_checks(admission *a) {
    int running = 0;
    for (submission *sent = TAILQ_FIRST(&a->queue), *next; sent && running < CHECKS_AT_ONCE; sent = next) {
        next = TAILQ_NEXT(sent, link);
        task check = check_of(a, sent);
        sent->started = sent->started || executor_start(a->workers, &check, on_check_end, sent);
        running += sent->started;
        if (!sent->started) {
            log_line("cannot start a worker: %s", strerror(errno));
            turn_away(sent, "internal", "the daemon cannot start a process to read the problem");
        }
    }
}

void admission_submit(admission *a, int problem_fd, size_t length, verdict_listener *listener, void *data) {
    submission *sent = NEW(submission, 1);
    *sent = (submission){
        .owner = a, .problem_fd = problem_fd, .length = length, .listener = listener, .data = data};
    TAILQ_INSERT_TAIL(&a->queue, sent, link);
    start_checks(a);
}

void admission_close(admission *a) {
    for (submission *sent = TAILQ_FIRST(&a->queue), *next; sent; sent = next) {
        next = TAILQ_NEXT(sent, link);
        turn_away(sent, "internal", "the daemon is stopping; send the problem again");
    }
    flint_free(a);
}
