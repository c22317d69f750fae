/* The harness of the C tests. A test is a function without arguments, and a program ends like this:
 *
 *     int main(void) {
 *         RUN(sums_commute);
 *         return check_finish();
 *     }
 */
#pragma once

#include <stdbool.h>

/* A failed check fails its test, which goes on. Both give the condition, for `if (!CHECK(p)) return;`. */
#define CHECK(condition) CHECK_THAT(condition, "%s", #condition)
#define CHECK_THAT(condition, ...)                                                                           \
    ((condition) ? check_passed() : (check_failed(__FILE__, __LINE__, __VA_ARGS__), check_verdict(false)))

/* A test that checks nothing fails. */
#define RUN(test) check_run(#test, test)

/* Marks the running test as one that cannot run here, such as that of a kernel which the processor lacks. */
void check_skip(const char *reason);
/* Prints "N passed, N failed, N skipped" and gives the exit status. */
int check_finish(void);

void check_run(const char *name, void (*test)(void));
void check_count(void);
void check_failed(const char *file, int line, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Inline, so that static analysis knows the outcome; calls, so that the compiler lets it go unused. */
static inline bool check_verdict(bool verdict) {
    check_count();
    return verdict;
}

static inline bool check_passed(void) {
    return check_verdict(true);
}
