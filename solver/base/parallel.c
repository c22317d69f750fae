#include "solver/base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

#include "solver/base/memory.h"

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
    int started, unstarted, waiting;
    bool finished;
} crew;

/* The loop whose task this thread is in. */
static _Thread_local const loop *current;

static void drain(loop *l) {
    const loop *outer = current;
    current = l;
    for (slong i; (i = atomic_fetch_add(&l->next, 1)) < l->count;)
        l->task(l->data, i);
    current = outer;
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
        c->waiting++;
        pthread_cond_wait(&c->changed, &c->lock);
        c->waiting--;
        return;
    }
    l->guests++;
    pthread_mutex_unlock(&c->lock);
    drain(l);
    pthread_mutex_lock(&c->lock);
    if (--l->guests == 0)
        pthread_cond_broadcast(&c->changed);
}

static void *helper_main(void *data) {
    crew *c = data;
    pthread_mutex_lock(&c->lock);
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
    pthread_mutex_lock(&c->lock);
    *link_to(c, NULL) = l;
    for (slong wanted = l->count - 1 - c->waiting; wanted > 0 && c->unstarted > 0; wanted--, c->unstarted--)
        c->started += pthread_create(c->helpers + c->started, NULL, helper_main, c) == 0;
    if (l->count > 1)
        pthread_cond_broadcast(&c->changed);
    pthread_mutex_unlock(&c->lock);
    drain(l);
    pthread_mutex_lock(&c->lock);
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
    pthread_mutex_lock(&c.lock);
    c.finished = true;
    pthread_cond_broadcast(&c.changed);
    pthread_mutex_unlock(&c.lock);
    for (int i = 0; i < c.started; i++)
        pthread_join(c.helpers[i], NULL);
    pthread_cond_destroy(&c.changed);
    pthread_mutex_destroy(&c.lock);
    flint_free(c.helpers);
    l->crew = NULL;
}

void parallel_for(int threads, slong count, void (*task)(void *data, slong index), void *data) {
    loop l = {0, count, task, data, current ? current->crew : NULL, .outer = current};
    if (threads <= 1)
        for (slong i = 0; i < count; i++)
            task(data, i);
    else if (l.crew)
        run_loop(&l);
    else
        run_outermost(&l, threads);
}

int threads_at_hand(int threads) {
    if (threads <= 1 || !current)
        return threads;
    crew *c = current->crew;
    pthread_mutex_lock(&c->lock);
    int spare = c->waiting + c->unstarted;
    pthread_mutex_unlock(&c->lock);
    return FLINT_MIN(threads, 1 + spare);
}
