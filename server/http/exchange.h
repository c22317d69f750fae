/* One request and its reply: what the files of the HTTP layer share. */
#pragma once

#include <microhttpd.h>
#include <sys/queue.h>

#include "server/http/http.h"
#include "server/store/secrets.h"

typedef struct exchange exchange;
typedef struct peer peer;

/* Replies, or suspends the exchange. */
typedef void handler(exchange *x);

/* Readers are a job's owner, the admins, and whoever has its link. */
typedef enum { FOR_ANYONE, FOR_USERS, FOR_READERS, FOR_OWNER } audience;

typedef struct {
    const char *method;
    const char *path; /* "*" stands for a job's id, and NULL for any file that is compiled in */
    handler *handle;
    audience audience;
    const char *const *parameters; /* of the query, besides a job's `link`; ends with NULL, or is NULL */
    bool takes_body;
} route;

typedef struct {
    char *event;        /* the last one made */
    const char *unsent; /* NULL where the reply is no stream */
    bool is_stale, is_last;
} event_stream;

struct exchange {
    http_server *server;
    const http_services *services;
    struct MHD_Connection *connection;
    const route *route;
    job_id id;
    char method[16], path[256]; /* cut where they are longer */
    double began;

    user user;                  /* its name is empty where the daemon has no tokens */
    bool from_afar;             /* not plainly from this machine, so in need of a token in any case */
    const char *allowed_origin; /* another site that may read the reply, or NULL */

    int body_fd; /* a file in memory, or -1 */
    size_t body_length, received;

    /* The reply is sent once there is one, the request has been read, and the exchange is not suspended. */
    struct MHD_Response *reply;
    unsigned status;
    handler *next; /* makes the reply */
    bool suspended, is_page;
    event_stream stream;

    double wait_until; /* by monotonic_seconds */
    bool is_listed, client_left;
    LIST_ENTRY(exchange) waiting;
};

typedef struct {
    char *certificate, *key; /* from malloc */
} tls_identity;

enum { STATUS_CLASSES = 6 };

struct http_server {
    http_services services;
    struct MHD_Daemon *daemon;
    bool on_loopback;
    tls_identity identity;
    LIST_HEAD(, peer) peers;
    double next_pace_review;
    int64_t connections, replies[STATUS_CLASSES];
    size_t body_bytes; /* of all exchanges */
    LIST_HEAD(, exchange) waiting;
    double next_review, leavers_sought; /* among those that wait */
    bool resumed; /* whether an exchange has been resumed since libmicrohttpd last ran */
    bool closing; /* libmicrohttpd cannot stop with a suspended exchange, so none may begin */
};

/* routes.c: sets x->route and x->id, or replies. */
void route_request(exchange *x, const char *method, const char *path);
const char *query_value(const exchange *x, const char *name);

/* access.c: the checks reply where they fail. */
const char *request_header(const exchange *x, const char *name);
bool access_check_site(exchange *x);
bool access_check_user(exchange *x);
/* The same with no reply, since a token or a link may be revoked while a request lasts. */
bool access_holds(exchange *x);
handler access_answer_preflight, handle_share, handle_unshare;

/* jobs.c */
handler handle_submit, handle_get, handle_list, handle_problem, handle_cancel, handle_delete;
json_t *job_encode(const http_services *services, const job_record *job);

/* views.c, events.c */
handler handle_result, handle_plot, handle_evaluate, handle_events;

/* documents.c */
bool document_exists(const char *path);
handler handle_document;

/* monitoring.c */
handler handle_metrics;
/* Logs and counts an exchange that is over. */
void monitor_request(exchange *x);

/* pace.c: a connection has a while to send a request, and more for each byte of its body. */
void pace_on_connection(void *data, struct MHD_Connection *connection, void **state,
                        enum MHD_ConnectionNotificationCode event);
void pace_expect_request(exchange *x);
void pace_credit(exchange *x, size_t bytes);
void pace_request_read(exchange *x);
void pace_review(http_server *server, double now);

/* tls.c: logs a failure. */
bool tls_load(tls_identity *identity, const config *settings);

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
/* From now on, each change of job x->id makes x->stream stale. */
void exchange_follow_job(exchange *x);
/* Suspends a stream until then, or until x->wait_until. */
void exchange_await_change(exchange *x);
void exchange_stop_listening(exchange *x);
job_listener waiting_job_changed;
/* Resumes those whose time is up at `now`, or whose client has left. */
void waiting_review(http_server *server, double now);

/* reply.c: these take over `reply`, `bytes`, `body` and `fd`. */
void reply_with(exchange *x, unsigned status, struct MHD_Response *reply, const char *type);
void reply_buffer(exchange *x, unsigned status, char *bytes, size_t length, const char *type);
/* From malloc, or NULL. */
char *document_text(json_t *body);
void reply_empty(exchange *x, unsigned status);
void reply_json(exchange *x, unsigned status, json_t *body);
void reply_file(exchange *x, int fd, const char *type);
/* With the status that suits its code. */
void reply_worker_error(exchange *x, const json_t *error);
void reply_error(exchange *x, unsigned status, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
#define REFUSE_REQUEST(x, ...) reply_error(x, MHD_HTTP_BAD_REQUEST, "invalid_request", __VA_ARGS__)
/* Whether it has replied that the daemon is stopping. */
bool refuse_if_closing(exchange *x);
/* Gives true for STORE_OK, and else replies with the error. */
bool store_succeeded(exchange *x, store_status status);
void reply_add_header(exchange *x, const char *name, const char *value);

/* listen.c: a listening socket for HOST:PORT, or -1 after logging the failure. */
int listen_on(const char *address, bool has_tokens, bool *on_loopback);
void listen_announce(int fd, bool secure);
