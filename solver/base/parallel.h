/* Parallel loops that nest. The outermost one sets the number of threads. One that runs out of work joins any
 * loop that the others have open, so the last task of an outer loop gets all the threads for its inner ones.
 */
#pragma once

#include "solver/base/flint.h"

/* The threads that are worth using for the time of this many vector multiplications. */
static inline int threads_for(int threads, slong work) {
    return work > 40000 ? threads : 1;
}

/* Runs task(data, i) for each i below `count`. With `threads` at 1 they run in order, on this thread. */
void parallel_for(int threads, slong count, void (*task)(void *data, slong index), void *data);

/* How many of `threads` would take part at once, in a loop that this thread began now. Only a hint. */
int threads_at_hand(int threads);
