/* Counts checks and tests. Checks may come from several threads. */
#include "tests/support/check.h"

#include <stdarg.h>
#include <stdatomic.h>

#include "solver/base/flint.h"

enum { MAX_MESSAGES = 10 }; /* for each test: a broken property fails in every round */

static atomic_long checks, faults;
static const char *skip_reason;
static int passed, failed, skipped;

void check_count(void) {
    checks++;
}

void check_failed(const char *file, int line, const char *format, ...) {
    if (faults++ >= MAX_MESSAGES)
        return;
    va_list arguments;
    va_start(arguments, format);
    printf("%s:%d: ", file, line);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
}

void check_skip(const char *reason) {
    skip_reason = reason;
}

void check_run(const char *name, void (*test)(void)) {
    checks = 0;
    faults = 0;
    skip_reason = NULL;
    test();
    if (faults == 0 && skip_reason) {
        skipped++;
        printf("skip %s: %s\n", name, skip_reason);
    } else if (faults == 0 && checks > 0) {
        passed++;
        printf("ok   %s\n", name);
    } else {
        failed++;
        printf("FAIL %s%s\n", name, checks == 0 ? ": it checks nothing" : "");
    }
    fflush(stdout);
}

int check_finish(void) {
    flint_cleanup_master(); /* or the leak checker reports FLINT's caches */
    printf("%d passed, %d failed, %d skipped\n", passed, failed, skipped);
    return failed > 0 || passed + skipped == 0;
}
