/* The errands at the head of the queue are the ones that run. */
#include "server/executor/errands.h"

#include <sys/queue.h>

#include "schema/base/error.h"
#include "server/base/log.h"

typedef struct errand {
    TAILQ_ENTRY(errand) link;
    errands *queue;
    bool started;
    task work;
    execution_ended *ended;
    void *data;
} errand;

struct errands {
    executor *children;
    int at_once;
    slong count;
    TAILQ_HEAD(, errand) list;
};

errands *errands_open(executor *children, int at_once) {
    errands *queue = NEW(errands, 1);
    *queue = (errands){.children = children, .at_once = at_once};
    TAILQ_INIT(&queue->list);
    return queue;
}

static void conclude(errand *e, const worker_report *report) {
    TAILQ_REMOVE(&e->queue->list, e, link);
    e->queue->count--;
    e->ended(e->data, report);
    flint_free(e);
}

static void turn_away(errand *e, const char *detail) {
    worker_report report = {.error = error_object("internal", detail)};
    conclude(e, &report);
    json_decref(report.error);
}

static void start_some(errands *queue);

static void on_end(void *data, const worker_report *report) {
    errand *e = data;
    errands *queue = e->queue;
    conclude(e, report);
    start_some(queue);
}

static void start_some(errands *queue) {
    int running = 0;
    for (errand *e = TAILQ_FIRST(&queue->list), *next; e && running < queue->at_once; e = next) {
        next = TAILQ_NEXT(e, link);
        e->started = e->started || executor_start(queue->children, &e->work, on_end, e);
        running += e->started;
        if (!e->started) {
            log_line("cannot start a worker: %m");
            turn_away(e, "the daemon cannot start a process for this request");
        }
    }
}

void errands_add(errands *queue, const task *work, execution_ended *ended, void *data) {
    errand *e = NEW(errand, 1);
    *e = (errand){.queue = queue, .work = *work, .ended = ended, .data = data};
    TAILQ_INSERT_TAIL(&queue->list, e, link);
    queue->count++;
    start_some(queue);
}

slong errands_count(const errands *queue) {
    return queue->count;
}

void errands_close(errands *queue) {
    for (errand *e = TAILQ_FIRST(&queue->list), *next; e; e = next) {
        next = TAILQ_NEXT(e, link);
        turn_away(e, "the daemon is stopping; send the request again");
    }
    flint_free(queue);
}
