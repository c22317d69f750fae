/* Connects the job entry point to the events that an executor reads. */
#include "server/executor/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "schema/job.h"
#include "schema/names.h"
#include "server/config.h"

/* A summary is stored with its job and comes with every listing. */
enum { MAX_SUMMARY_BYTES = 4000 };

static void emit(const char *key, json_t *value) {
    json_t *event = json_pack("{s:o}", key, value);
    char *line = json_dumps(event, JSON_COMPACT);
    if (line) {
        size_t length = strlen(line);
        line[length] = '\n'; /* one write, so that an error from a signal handler cannot split the line */
        write_all(WORKER_EVENTS_FD, line, length + 1);
    }
    free(line);
    json_decref(event);
}

static char *describe_failure(const failure *error, const char *where) {
    (void)where;
    return error_line(error);
}

static void on_accepted(const request *r, double time_limit) {
    emit("accepted", json_pack("{s:s, s:s?, s:f}", "kind", kind_name(r->kind), "name", r->name, "time_limit",
                               time_limit));
}

static void on_progress(const char *stage, double fraction) {
    emit("progress",
         json_pack("{s:s, s:o*}", "stage", stage, "fraction", fraction >= 0 ? json_real(fraction) : NULL));
}

static void on_solved(const json_t *answer) {
    const char *summary = json_string_value(json_object_get(answer, "summary"));
    if (!summary)
        return;
    size_t length = strnlen(summary, MAX_SUMMARY_BYTES);
    while ((summary[length] & 0xC0) == 0x80)
        length--;
    emit("summary", json_sprintf("%.*s%s", (int)length, summary, summary[length] ? "…" : ""));
}

/* The figure that the parent gets from the kernel includes the parent's own peak before the exec. */
static void report_peak_memory(void) {
    static const char KEY[] = "VmHWM:";
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return;
    for (char line[256]; fgets(line, sizeof line, status);)
        if (strncmp(line, KEY, strlen(KEY)) == 0)
            emit("peak_memory", json_integer(1024 * strtoll(line + strlen(KEY), NULL, 10)));
    fclose(status);
}

/* The second test covers a parent that died before the request took effect. */
static bool die_with_parent(const char *parent_id) {
    slong parent = 0;
    return integer_from_text(parent_id, 1, INT32_MAX, &parent) && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
           getppid() == parent;
}

static bool apply(job_settings *settings, int option, const char *value) {
    failure error = {0};
    switch (option) {
    case 'p':
        return die_with_parent(value);
    case 'c':
        settings->check_only = true;
        return true;
    case 'j':
        return integer_from_text(value, 1, INT32_MAX, &settings->max_threads);
    case 't':
        return seconds_from_text(value, &settings->time_limit);
    case 'm':
        return integer_from_text(value, 0, INT32_MAX, &settings->memory_limit);
    default:
        return option == 'l' && limits_assign(&settings->limits, value, &error);
    }
}

int worker_main(int argc, char **argv) {
    static const struct option OPTIONS[] = {
        {"parent", required_argument, NULL, 'p'},
        {"check", no_argument, NULL, 'c'},
        {"threads", required_argument, NULL, 'j'},
        {"time-limit", required_argument, NULL, 't'},
        {"memory-limit", required_argument, NULL, 'm'},
        {"limit", required_argument, NULL, 'l'},
        {0},
    };
    static const job_reporter REPORTER = {WORKER_EVENTS_FD, describe_failure, on_accepted, on_progress,
                                          on_solved};
    job_settings settings = {.limits = limits_default(), .max_threads = 1};
    bool usable = fcntl(WORKER_EVENTS_FD, F_GETFD) >= 0;
    for (int option; usable && (option = getopt_long(argc, argv, "", OPTIONS, NULL)) != -1;)
        usable = apply(&settings, option, optarg);
    if (!usable) {
        fputs("realgeod worker: this is run by the daemon only\n", stderr);
        return EXIT_USAGE;
    }
    prctl(PR_SET_NAME, "realgeod-worker");
    settings.default_threads = settings.max_threads;

    int result = dup(STDOUT_FILENO);
    job_status status = job_run(STDIN_FILENO, &settings, &REPORTER);
    if (status == JOB_SUCCEEDED && !settings.check_only && fsync(result) != 0) {
        failure error = {0};
        failure_set(&error, FAILURE_INTERNAL, "cannot write the result: %s", strerror(errno));
        emit("error", error_encode(&error));
        status = JOB_FAILED;
    }
    report_peak_memory();
    return (int)status;
}
