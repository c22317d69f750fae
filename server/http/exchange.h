/* One request and its reply: what the files of the HTTP layer share. */
#pragma once

#include <microhttpd.h>
#include <sys/queue.h>

#include "server/http/http.h"

typedef struct exchange exchange;

/* Replies, or suspends the exchange. */
typedef void handler(exchange *x);

typedef struct {
    const char *method;
    const char *path; /* "*" stands for a job's id */
    handler *handle;
    const char *parameters[5]; /* of the query */
    bool takes_body;
} route;

struct exchange {
    http_server *server;
    const http_services *services;
    struct MHD_Connection *connection;
    const route *route;
    job_id id;

    int body_fd; /* a file in memory, or -1 */
    size_t body_length, received;

    /* The reply is sent once there is one, the request has been read, and the exchange is not suspended. */
    struct MHD_Response *reply;
    unsigned status;
    handler *next; /* makes the reply */
    bool suspended;

    double wait_until; /* by monotonic_seconds */
    LIST_ENTRY(exchange) waiting;
};

struct http_server {
    http_services services;
    struct MHD_Daemon *daemon;
    size_t body_bytes; /* of all exchanges */
    LIST_HEAD(, exchange) waiting;
    double next_review, leavers_sought; /* among those that wait */
    bool resumed; /* whether an exchange has been resumed since libmicrohttpd last ran */
    bool closing; /* libmicrohttpd cannot stop with a suspended exchange, so none may begin */
};

/* routes.c: sets x->route and x->id, or replies. */
void route_request(exchange *x, const char *method, const char *path);
const char *query_value(const exchange *x, const char *name);

/* jobs.c */
handler handle_submit, handle_get, handle_list, handle_result, handle_problem, handle_cancel, handle_delete;

/* body.c: each may reply, after which the rest of the body is dropped. */
void body_expect(exchange *x);
void body_append(exchange *x, const char *bytes, size_t length);
void body_release(exchange *x);
/* Whether a client that has been refused may go on sending, so that it gets to read the reason. */
bool body_worth_draining(const exchange *x);

/* waiting.c */
void exchange_suspend(exchange *x);
void exchange_resume(exchange *x);
/* Goes on with x->next once job x->id has ended or x->wait_until has come. */
void exchange_await_job(exchange *x);
job_end_listener waiting_job_ended;
/* Resumes those whose time is up at `now`, or whose client has left. */
void waiting_review(http_server *server, double now);

/* reply.c: these take over `body` and `fd`. */
void reply_empty(exchange *x, unsigned status);
void reply_json(exchange *x, unsigned status, json_t *body);
void reply_json_file(exchange *x, int fd);
void reply_error_object(exchange *x, unsigned status, const json_t *error);
void reply_error(exchange *x, unsigned status, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* Gives true for STORE_OK, and else replies with the error. */
bool store_succeeded(exchange *x, store_status status);
void reply_add_header(exchange *x, const char *name, const char *value);

/* listen.c: a listening socket for HOST:PORT, or -1. Logs the address or the failure. */
int listen_on(const char *address);
