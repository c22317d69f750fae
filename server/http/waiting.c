/* Clients that wait. Their connections are suspended, and libmicrohttpd neither watches nor frees those. */
#include <math.h>
#include <poll.h>

#include "schema/job.h"
#include "server/http/exchange.h"

/* How often to look for clients that have left, whose sockets would otherwise pile up. */
#define REVIEW_SECONDS 2.0

void exchange_suspend(exchange *x) {
    if (!x->suspended)
        MHD_suspend_connection(x->connection);
    x->suspended = true;
}

void exchange_resume(exchange *x) {
    if (x->suspended) {
        MHD_resume_connection(x->connection);
        x->server->resumed = true;
    }
    x->suspended = false;
}

void exchange_await_job(exchange *x) {
    http_server *server = x->server;
    double now = monotonic_seconds();
    job_state state = STATE_QUEUED;
    if (server->closing || x->wait_until <= now ||
        store_state(x->services->store, &x->id, &state) != STORE_OK || state > STATE_RUNNING) {
        exchange_resume(x);
        return;
    }
    exchange_suspend(x);
    LIST_INSERT_HEAD(&server->waiting, x, waiting);
    server->next_review = fmin(server->next_review, fmin(x->wait_until, now + REVIEW_SECONDS));
}

static void stop_waiting(exchange *x) {
    LIST_REMOVE(x, waiting);
    exchange_resume(x);
}

void waiting_job_ended(void *data, const job_id *id) {
    http_server *server = data;
    for (exchange *x = LIST_FIRST(&server->waiting), *next; x; x = next) {
        next = LIST_NEXT(x, waiting);
        if (strcmp(x->id.text, id->text) == 0)
            stop_waiting(x);
    }
}

static bool client_has_left(const exchange *x) {
    int fd = MHD_get_connection_info(x->connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    return poll(&(struct pollfd){.fd = fd, .events = POLLRDHUP}, 1, 0) > 0;
}

void waiting_review(http_server *server, double now) {
    bool look_for_leavers = now >= server->leavers_sought + REVIEW_SECONDS;
    if (look_for_leavers)
        server->leavers_sought = now;
    server->next_review = INFINITY;
    for (exchange *x = LIST_FIRST(&server->waiting), *next; x; x = next) {
        next = LIST_NEXT(x, waiting);
        if (x->wait_until <= now || (look_for_leavers && client_has_left(x)))
            stop_waiting(x);
        else
            server->next_review = fmin(server->next_review, fmin(x->wait_until, now + REVIEW_SECONDS));
    }
}
