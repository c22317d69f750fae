/* Each round deletes one job at most, so that clients never wait long for it. */
#include "server/queue/upkeep.h"

#include <math.h>

#include "server/base/log.h"

enum { MINUTE = 60, HOUR = 3600, DAY = 86400, USAGE_HALF_LIFE = 7 * DAY };

static bool expire_one(upkeep *u, double seconds) {
    job_id id;
    if (store_find_expired(u->store, seconds, &id) != STORE_OK ||
        scheduler_delete(u->scheduler, &id) != STORE_OK)
        return false;
    log_event(json_pack("{s:s, s:s}", "event", "expired", "id", id.text));
    return true;
}

void upkeep_run(upkeep *u) {
    double now = monotonic_seconds();
    if (now < u->deadline)
        return;
    double retention = u->settings->retention_days * DAY;
    if (retention > 0 && expire_one(u, retention))
        return;
    if (u->faded == 0)
        u->faded = now;
    if (now - u->faded >= HOUR) {
        store_fade_usage(u->store, exp2((u->faded - now) / USAGE_HALF_LIFE));
        u->faded = now;
    }
    if (u->remote)
        cluster_sweep(u->remote);
    u->deadline = now + fmax(1, stricter_limit(retention, MINUTE));
}
