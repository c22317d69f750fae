/* What the daemon does from time to time: it deletes old jobs, lets past usage fade, and sweeps the cluster.
 */
#pragma once

#include "server/queue/scheduler.h"

typedef struct {
    const config *settings;
    store *store;
    scheduler *scheduler;
    cluster *remote;        /* or NULL */
    double deadline, faded; /* by monotonic_seconds; 0 at first */
} upkeep;

/* Call it once the deadline has come. */
void upkeep_run(upkeep *u);
