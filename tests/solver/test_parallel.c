/* Nested parallel loops. */
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "solver/base/parallel.h"
#include "tests/support/check.h"

enum { FAN = 5, DEPTH = 4, LEAVES = FAN * FAN * FAN * FAN };

typedef struct {
    int threads;
    atomic_int visits[LEAVES];
    atomic_int running;
    atomic_bool crowded;
} tree;

typedef struct {
    tree *tree;
    slong depth, number;
} branch;

static void visit(void *data, slong index) {
    const branch *parent = data;
    tree *t = parent->tree;
    branch child = {t, parent->depth + 1, parent->number * FAN + index};
    if (child.depth < DEPTH) {
        parallel_for(child.number % 3 ? t->threads : 1, FAN, visit, &child);
        return;
    }
    if (++t->running > t->threads)
        t->crowded = true;
    usleep(20);
    t->visits[child.number]++;
    t->running--;
}

static void each_task_runs_once_on_no_more_threads_than_allowed(void) {
    for (int threads = 1; threads <= 7; threads++) {
        tree t = {.threads = threads};
        parallel_for(threads, FAN, visit, &(branch){.tree = &t});
        for (int i = 0; i < LEAVES; i++)
            CHECK(t.visits[i] == 1);
        CHECK(!t.crowded);
    }
}

typedef struct {
    pthread_t caller;
    atomic_int arrived, met;
    bool on_caller;
} meeting;

/* Each waits for the other, so they meet only if they run at once. */
static void meet(void *data, slong index) {
    (void)index;
    meeting *m = data;
    m->arrived++;
    for (int patience = 60000; m->arrived < 2 && patience > 0; patience--)
        usleep(1000);
    m->met += m->arrived == 2;
}

static void meet_in_first_task(void *data, slong index) {
    meeting *m = data;
    if (index > 0)
        return;
    m->on_caller = pthread_equal(pthread_self(), m->caller);
    parallel_for(2, 2, meet, m);
}

static void a_thread_without_work_joins_an_inner_loop(void) {
    for (slong count = 1; count <= 2; count++) {
        meeting m = {.caller = pthread_self()};
        parallel_for(2, count, meet_in_first_task, &m);
        CHECK(m.met == 2);
        CHECK(count > 1 || m.on_caller);
    }
}

static void count_visit(void *data, slong index) {
    atomic_int *visits = data;
    visits[index]++;
    if (index % 100 == 0)
        usleep(50);
}

/* The first of these is the longest, so the other threads come free while it runs. */
static void run_long_loop(void *data, slong index) {
    atomic_int(*visits)[LEAVES] = data;
    parallel_for(3, LEAVES / (index + 1), count_visit, visits[index]);
}

static void long_loops_run_each_task_once_whenever_help_comes(void) {
    for (int round = 0; round < 20; round++) {
        atomic_int visits[3][LEAVES] = {{0}};
        parallel_for(3, 3, run_long_loop, visits);
        for (int i = 0; i < 3 * LEAVES; i++)
            CHECK(visits[i / LEAVES][i % LEAVES] == (i % LEAVES < LEAVES / (i / LEAVES + 1)));
    }
}

int main(void) {
    RUN(long_loops_run_each_task_once_whenever_help_comes);
    RUN(each_task_runs_once_on_no_more_threads_than_allowed);
    RUN(a_thread_without_work_joins_an_inner_loop);
    return check_finish();
}
