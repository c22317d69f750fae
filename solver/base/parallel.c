#include "solver/base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "solver/base/clock.h"
#include "solver/base/memory.h"

/* Waking a thread takes longer than many a loop, so it stays awake this long, giving way to any other. */
static const double WAKEFUL_SECONDS = 0.001;

enum { MANY_TASKS = 64 };

typedef struct loop {
    atomic_long next;
    slong count;
    void (*task)(void *data, slong index);
    void *data;
    struct crew *crew;
    const struct loop *outer; /* the loop whose task began this one */
    struct loop *later;       /* in the crew's list */
    int guests;               /* the threads in it, other than the one that began it */
} loop;

/* The threads of an outermost loop. The lock guards the rest, and each loop's `later` and `guests`. */
typedef struct crew {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    loop *open; /* oldest first */
    pthread_t *helpers;
    int started;
    atomic_uint changes;
    bool finished;
    /* Busy threads keep reading these, so they have a line of the cache to themselves. */
    _Alignas(64) atomic_int unstarted;
    atomic_int waiting; /* since the last change */
} crew;

/* The loop whose task this thread is in. */
static _Thread_local const loop *current;

/* Where many tasks are left, they are taken a few at a time. */
static void drain(loop *l) {
    const loop *outer = current;
    current = l;
    for (slong i = 0, count = l->count; i < count;) {
        slong taken = 1 + (count - i) / MANY_TASKS;
        i = atomic_fetch_add(&l->next, taken);
        for (slong end = FLINT_MIN(i + taken, count); i < end; i++)
            l->task(l->data, i);
    }
    current = outer;
}

/* The lock is held for moments, so a thread tries for a while before it sleeps. */
static void lock_crew(crew *c) {
    for (int tries = 0; tries < 100; tries++)
        if (pthread_mutex_trylock(&c->lock) == 0)
            return;
    pthread_mutex_lock(&c->lock);
}

/* These two are called with the lock held. */
static void announce_change(crew *c) {
    if (c->waiting > 0)
        c->waiting = 0;
    c->changes++;
    pthread_cond_broadcast(&c->changed);
}

static void await_change(crew *c) {
    unsigned seen = c->changes;
    c->waiting++;
    pthread_mutex_unlock(&c->lock);
    for (double end = monotonic_seconds() + WAKEFUL_SECONDS; c->changes == seen && monotonic_seconds() < end;)
        sched_yield();
    lock_crew(c);
    while (c->changes == seen)
        pthread_cond_wait(&c->changed, &c->lock);
}

static bool is_inside(const loop *l, const loop *outer) {
    while (l && l != outer)
        l = l->outer;
    return l == outer;
}

/* With the lock held: works in the oldest loop that has tasks left, or else waits for a change. A thread that
 * waits for the end of a loop keeps `within` that one, so that nothing else holds up its return. */
static void help_or_wait(crew *c, const loop *within) {
    loop *l = c->open;
    while (l && !(l->next < l->count && is_inside(l, within)))
        l = l->later;
    if (!l) {
        await_change(c);
        return;
    }
    l->guests++;
    pthread_mutex_unlock(&c->lock);
    drain(l);
    lock_crew(c);
    if (--l->guests == 0)
        announce_change(c);
}

static void *helper_main(void *data) {
    crew *c = data;
    lock_crew(c);
    while (!c->finished)
        help_or_wait(c, NULL);
    pthread_mutex_unlock(&c->lock);
    flint_cleanup(); /* FLINT's caches are per thread */
    return NULL;
}

static loop **link_to(crew *c, const loop *l) {
    loop **link = &c->open;
    while (*link != l)
        link = &(*link)->later;
    return link;
}

/* Helpers start when they are first needed. If the system refuses one, the others do its work. */
static void run_loop(loop *l) {
    crew *c = l->crew;
    lock_crew(c);
    *link_to(c, NULL) = l;
    for (slong wanted = l->count - 1 - c->waiting; wanted > 0 && c->unstarted > 0; wanted--, c->unstarted--)
        c->started += pthread_create(c->helpers + c->started, NULL, helper_main, c) == 0;
    if (l->count > 1)
        announce_change(c);
    pthread_mutex_unlock(&c->lock);
    drain(l);
    lock_crew(c);
    while (l->guests > 0)
        help_or_wait(c, l);
    *link_to(c, l) = l->later;
    pthread_mutex_unlock(&c->lock);
}

static void run_outermost(loop *l, int threads) {
    crew c = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .helpers = NEW(pthread_t, threads - 1),
              .unstarted = threads - 1};
    l->crew = &c;
    run_loop(l);
    lock_crew(&c);
    c.finished = true;
    announce_change(&c);
    pthread_mutex_unlock(&c.lock);
    for (int i = 0; i < c.started; i++)
        pthread_join(c.helpers[i], NULL);
    pthread_cond_destroy(&c.changed);
    pthread_mutex_destroy(&c.lock);
    flint_free(c.helpers);
    l->crew = NULL;
}

static int spare_threads(const crew *c) {
    return c->waiting + c->unstarted;
}

/* Opening a loop moves memory between cores. So one of many tasks stays closed until a thread is spare. */
static void run_inner(loop *l) {
    slong done = 0;
    while (l->count >= MANY_TASKS && done < l->count && spare_threads(l->crew) == 0)
        l->task(l->data, done++);
    atomic_init(&l->next, done);
    if (done < l->count)
        run_loop(l);
}

void parallel_for(int threads, slong count, void (*task)(void *data, slong index), void *data) {
    loop l = {0, count, task, data, current ? current->crew : NULL, .outer = current};
    if (threads <= 1)
        for (slong i = 0; i < count; i++)
            task(data, i);
    else if (l.crew)
        run_inner(&l);
    else
        run_outermost(&l, threads);
}

int threads_at_hand(int threads) {
    if (threads <= 1 || !current)
        return threads;
    int spare = spare_threads(current->crew);
    return FLINT_MIN(threads, 1 + spare);
}
