/* `realgeod`: puts the parts together, and runs them all on one thread.
 *
 *     http -> admission -> scheduler -> executor -> worker processes
 *        \___________________\______-> store */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "schema/job.h"
#include "server/executor/worker.h"
#include "server/http/http.h"
#include "server/log.h"

/* A descriptor that becomes readable when the daemon is asked to stop. */
static int take_over_signals(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGCHLD, SIG_DFL); /* were it ignored, as a parent can arrange, workers' statuses would be lost */
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    return signalfd(-1, &stops, SFD_CLOEXEC);
}

/* Or a file of ours would take the number of a closed one, and get the log written into it. */
static void occupy_standard_streams(void) {
    int fd = 0;
    do
        fd = open("/dev/null", O_RDWR);
    while (fd >= 0 && fd <= STDERR_FILENO);
    if (fd >= 0)
        close(fd);
}

static void run_until_stopped(int stop_fd, http_server *http, scheduler *jobs, executor *workers) {
    enum { LONGEST_SLEEP = 3600 };
    struct pollfd watched[] = {
        {stop_fd, POLLIN, 0}, {http_fd(http), POLLIN, 0}, {executor_fd(workers), POLLIN, 0}};
    while (!watched[0].revents) {
        executor_run(workers);
        scheduler_run(jobs);
        http_run(http);
        double deadline =
            fmin(http_deadline(http), fmin(scheduler_deadline(jobs), executor_deadline(workers)));
        double seconds = fmin(fmax(deadline - monotonic_seconds(), 0), LONGEST_SLEEP);
        poll(watched, sizeof watched / sizeof *watched, (int)ceil(1000 * seconds));
    }
    log_line("stopping");
}

static bool serve(const config *settings, store *storage, int stop_fd) {
    executor *workers = stop_fd < 0 ? NULL : executor_open(settings);
    if (!workers) {
        log_line("cannot start: %s", strerror(errno));
        return false;
    }
    scheduler *jobs = scheduler_open(settings, storage, workers);
    admission *checks = admission_open(settings, workers, jobs);
    http_server *http = http_open(&(http_services){settings, storage, jobs, checks});
    if (http)
        run_until_stopped(stop_fd, http, jobs, workers);
    admission_close(checks);
    if (http)
        http_close(http);
    scheduler_close(jobs);
    executor_close(workers);
    return http != NULL;
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "worker") == 0)
        return worker_main(argc - 1, argv + 1);
    occupy_standard_streams();
    config settings;
    config_read(&settings, argc, argv);
    umask(077);
    int stop_fd = take_over_signals();
    store *storage = store_open(settings.data);
    if (storage)
        log_line("data in %s; %ld workers, each with at most %ld threads", settings.data, settings.workers,
                 settings.threads);
    bool ok = storage && serve(&settings, storage, stop_fd);
    if (storage)
        store_close(storage);
    config_clear(&settings);
    return ok ? 0 : 1;
}
