/* Workers as child processes. Each is this very program, run afresh through /proc/self/exe: it shares no
 * memory with the daemon, and is of the same version even after an upgrade has replaced the file.
 * A worker holds its pipe of events open for life, so the end of the pipe is the end of the worker. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <sys/epoll.h>
#include <sys/queue.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "schema/job.h"
#include "server/executor/executor.h"
#include "server/executor/worker.h"

/* A worker keeps to its time limit itself. The grace lets it write a large result; then it is stuck. */
#define MIN_GRACE_SECONDS 5.0

struct execution {
    LIST_ENTRY(execution) link;
    pid_t pid;
    int events_fd;
    ARRAY(char) partial_line;
    double started, deadline;
    bool overdue;
    worker_report report;
    execution_ended *ended;
    void *data;
};

struct executor {
    const config *settings;
    int epoll_fd;
    LIST_HEAD(, execution) running;
};

executor *executor_open(const config *settings) {
    int epoll_fd = epoll_create1(EPOLL_CLOEXEC);
    if (epoll_fd < 0)
        return NULL;
    executor *e = NEW(executor, 1);
    *e = (executor){.settings = settings, .epoll_fd = epoll_fd};
    return e;
}

/* Gives 0 or an error number. */
static int spawn(pid_t *pid, char **arguments, const task *work, int events_fd) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, work->problem_fd, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, work->result_fd >= 0 ? work->result_fd : STDERR_FILENO,
                                     STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, events_fd, WORKER_EVENTS_FD);
    /* In a group of its own, Ctrl-C does not reach the worker: the job is interrupted, and has not failed. */
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
    int status = posix_spawn(pid, "/proc/self/exe", &files, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return status;
}

static int spawn_worker(const executor *e, pid_t *pid, const task *work, int events_fd) {
    char flags[4][64];
    snprintf(flags[0], sizeof *flags, "--parent=%d", getpid());
    snprintf(flags[1], sizeof *flags, "--threads=%ld", work->threads);
    snprintf(flags[2], sizeof *flags, "--time-limit=%.15g", work->time_limit);
    snprintf(flags[3], sizeof *flags, "--memory-limit=%ld", work->memory_limit);
    ARRAY(char *) arguments = {0};
    PUSH(arguments, "realgeod");
    PUSH(arguments, "worker");
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++)
        PUSH(arguments, flags[i]);
    for (slong i = 0; i < e->settings->limit_assignments.count; i++) {
        PUSH(arguments, "--limit");
        PUSH(arguments, e->settings->limit_assignments.at[i]);
    }
    if (work->result_fd < 0)
        PUSH(arguments, "--check");
    PUSH(arguments, NULL);
    int status = lseek(work->problem_fd, 0, SEEK_SET) < 0 ? errno : spawn(pid, arguments.at, work, events_fd);
    flint_free(arguments.at);
    return status;
}

static void set_time_limit(execution *x, double seconds) {
    x->deadline = seconds > 0 ? x->started + seconds + fmax(MIN_GRACE_SECONDS, seconds / 10) : INFINITY;
}

execution *executor_start(executor *e, const task *work, execution_ended *ended, void *data) {
    int events[2];
    if (pipe2(events, O_CLOEXEC) != 0)
        return NULL;
    execution *x = NEW(execution, 1);
    *x = (execution){.events_fd = events[0], .started = monotonic_seconds(), .ended = ended, .data = data};
    set_time_limit(x, work->time_limit);
    struct epoll_event interest = {.events = EPOLLIN, .data.ptr = x};
    int status = epoll_ctl(e->epoll_fd, EPOLL_CTL_ADD, events[0], &interest) != 0
                     ? errno
                     : spawn_worker(e, &x->pid, work, events[1]);
    close(events[1]);
    if (status != 0) {
        close(events[0]);
        flint_free(x);
        errno = status;
        return NULL;
    }
    LIST_INSERT_HEAD(&e->running, x, link);
    return x;
}

void execution_stop(execution *x) {
    kill(x->pid, SIGKILL);
    x->deadline = INFINITY;
}

const worker_report *execution_report(const execution *x) {
    return &x->report;
}

static bool keep(json_t **slot, const json_t *event, const char *key) {
    json_t *value = json_object_get(event, key);
    if (value) {
        json_decref(*slot);
        *slot = json_incref(value);
    }
    return value != NULL;
}

static void take_event(execution *x, const char *line, size_t length) {
    worker_report *report = &x->report;
    json_t *event = json_loadb(line, length, 0, NULL);
    if (keep(&report->accepted, event, "accepted"))
        set_time_limit(x, json_number_value(json_object_get(report->accepted, "time_limit")));
    keep(&report->progress, event, "progress");
    if (keep(&report->summary, event, "summary"))
        x->deadline = INFINITY; /* solved in time; only the disk is left to wait for */
    keep(&report->error, event, "error");
    if (json_object_get(event, "peak_memory"))
        report->peak_memory = json_integer_value(json_object_get(event, "peak_memory"));
    json_decref(event);
}

/* Whether the worker is still there. */
static bool read_events(execution *x) {
    char chunk[1 << 14];
    ssize_t count = read(x->events_fd, chunk, sizeof chunk);
    for (ssize_t i = 0; i < count; i++) {
        PUSH(x->partial_line, chunk[i]);
        if (chunk[i] == '\n') {
            take_event(x, x->partial_line.at, (size_t)x->partial_line.count);
            x->partial_line.count = 0;
        }
    }
    return count > 0 || (count < 0 && errno == EINTR);
}

static json_t *explain_death(const execution *x, int status) {
    failure error = {0};
    if (x->overdue)
        failure_set(&error, FAILURE_TIME_LIMIT, "the job did not finish within its time limit");
    else if (WIFSIGNALED(status))
        failure_set(&error, FAILURE_INTERNAL, "the worker was ended by signal %d (%s)%s", WTERMSIG(status),
                    strsignal(WTERMSIG(status)),
                    WTERMSIG(status) == SIGKILL ? "; the system may have run out of memory" : "");
    else
        failure_set(&error, FAILURE_INTERNAL, "the worker exited with status %d", WEXITSTATUS(status));
    return error_encode(&error);
}

static void reap(executor *e, execution *x, bool report_end) {
    int status = 0;
    struct rusage usage = {0};
    while (wait4(x->pid, &status, 0, &usage) < 0 && errno == EINTR)
        continue;
    worker_report *report = &x->report;
    report->cpu_seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                          1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    if (report->peak_memory == 0)
        report->peak_memory = 1024 * usage.ru_maxrss;
    if (status != 0 && !report->error)
        report->error = explain_death(x, status);
    /* Closing alone may not do: a worker that is just starting can still hold a copy of the descriptor. */
    epoll_ctl(e->epoll_fd, EPOLL_CTL_DEL, x->events_fd, NULL);
    close(x->events_fd);
    LIST_REMOVE(x, link);
    if (report_end)
        x->ended(x->data, report);
    json_decref(report->accepted);
    json_decref(report->progress);
    json_decref(report->summary);
    json_decref(report->error);
    flint_free(x->partial_line.at);
    flint_free(x);
}

int executor_fd(const executor *e) {
    return e->epoll_fd;
}

double executor_deadline(const executor *e) {
    double earliest = INFINITY;
    for (const execution *x = LIST_FIRST(&e->running); x; x = LIST_NEXT(x, link))
        earliest = fmin(earliest, x->deadline);
    return earliest;
}

void executor_run(executor *e) {
    double now = monotonic_seconds();
    for (execution *x = LIST_FIRST(&e->running); x; x = LIST_NEXT(x, link)) {
        if (x->deadline <= now) {
            x->overdue = true;
            execution_stop(x);
        }
    }
    enum { BATCH = 32 };
    struct epoll_event ready[BATCH];
    int count = epoll_wait(e->epoll_fd, ready, BATCH, 0);
    for (int i = 0; i < count; i++)
        if (!read_events(ready[i].data.ptr))
            reap(e, ready[i].data.ptr, true);
}

void executor_close(executor *e) {
    for (execution *x = LIST_FIRST(&e->running), *next; x; x = next) {
        next = LIST_NEXT(x, link);
        execution_stop(x);
        reap(e, x, false);
    }
    close(e->epoll_fd);
    flint_free(e);
}
