/* measure SECONDS COMMAND...: runs the command, and prints its wall time and peak resident KiB on standard
 * error. A child's peak starts from its parent's size, so the parent has to be a program as small as this. */
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "solver/base/clock.h"

enum { FAILED = 1, OUT_OF_TIME = 2 };

int main(int argc, char **argv) {
    if (argc < 3)
        return FAILED;
    double limit = strtod(argv[1], NULL);
    sigset_t ended, before;
    sigemptyset(&ended);
    sigaddset(&ended, SIGCHLD);
    sigprocmask(SIG_BLOCK, &ended, &before);
    double start = monotonic_seconds();
    pid_t child = fork();
    if (child < 0)
        return FAILED;
    if (child == 0) {
        sigprocmask(SIG_SETMASK, &before, NULL);
        int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
        if (nowhere >= 0 && dup2(nowhere, STDERR_FILENO) >= 0)
            execvp(argv[2], argv + 2);
        _exit(FAILED);
    }
    int status = 0;
    struct rusage usage;
    while (wait4(child, &status, WNOHANG, &usage) == 0) {
        double left = fmin(start + limit - monotonic_seconds(), 60);
        if (left <= 0) {
            kill(child, SIGKILL);
            waitpid(child, NULL, 0);
            return OUT_OF_TIME;
        }
        sigtimedwait(&ended, NULL, &(struct timespec){(time_t)left, (long)(1e9 * (left - floor(left)))});
    }
    fprintf(stderr, "%f %ld\n", monotonic_seconds() - start, usage.ru_maxrss);
    return status == 0 ? 0 : FAILED;
}
