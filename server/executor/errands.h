/* A queue of short tasks, a few of which run at once. They do not wait for the workers of jobs. */
#pragma once

#include "server/executor/executor.h"

typedef struct errands errands;

errands *errands_open(executor *children, int at_once);
/* Ends those that are left with an error. The executor must not run again. */
void errands_close(errands *queue);

/* What the task points to must last until `ended` is called, which happens once, and perhaps before this
 * returns. */
void errands_add(errands *queue, const task *work, execution_ended *ended, void *data);
slong errands_count(const errands *queue);
