/* The routes under /v1/jobs. */
#include "schema/job.h"
#include "schema/names.h"
#include "server/http/exchange.h"

enum { DEFAULT_PAGE = 50, MAX_PAGE = 1000 };

#define REFUSE_REQUEST(x, ...) reply_error(x, MHD_HTTP_BAD_REQUEST, "invalid_request", __VA_ARGS__)

static json_t *progress_of(const scheduler *s, const job_record *job) {
    const json_t *reported = job->state == STATE_RUNNING ? scheduler_progress(s, &job->id) : NULL;
    if (reported)
        return json_deep_copy(reported);
    return json_pack("{s:s, s:o*}", "stage", STATE_NAMES[job->state], "fraction",
                     job->state == STATE_SUCCEEDED ? json_real(1) : NULL);
}

static json_t *encode_job(const scheduler *s, const job_record *job) {
    const job_outcome *outcome = &job->outcome;
    json_t *error = outcome->error ? json_loads(outcome->error, 0, NULL) : NULL;
    json_t *usage = job->has_usage ? json_pack("{s:f, s:I}", "cpu_seconds", outcome->cpu_seconds,
                                               "peak_memory", (json_int_t)outcome->peak_memory)
                                   : NULL;
    return json_pack("{s:s, s:s?, s:s, s:n, s:s, s:o, s:s?, s:o?, s:s, s:s?, s:s?, s:o?, s:b}", "id",
                     job->id.text, "name", job->name, "kind", job->kind, "owner", "status",
                     STATE_NAMES[job->state], "progress", progress_of(s, job), "summary", outcome->summary,
                     "error", error, "created_at", job->created_at, "started_at", job->started_at,
                     "finished_at", job->finished_at, "usage", usage, "cached", false);
}

static void reply_with_job(void *data, const job_record *job) {
    exchange *x = data;
    reply_json(x, MHD_HTTP_OK, encode_job(x->services->scheduler, job));
}

static void send_job(exchange *x) {
    store_status status = store_find(x->services->store, &x->id, reply_with_job, x);
    if (!x->reply)
        store_succeeded(x, status);
}

static void send_new_job(exchange *x) {
    send_job(x);
    if (x->status != MHD_HTTP_OK)
        return;
    char location[sizeof "/v1/jobs/" + JOB_ID_LENGTH];
    snprintf(location, sizeof location, "/v1/jobs/%s", x->id.text);
    x->status = MHD_HTTP_CREATED;
    reply_add_header(x, MHD_HTTP_HEADER_LOCATION, location);
}

static bool read_wait(exchange *x) {
    const char *text = query_value(x, "wait");
    double seconds = 0;
    if (text && !seconds_from_text(text, &seconds)) {
        REFUSE_REQUEST(x, "'wait' must be a number of seconds, not '%.100s'", text);
        return false;
    }
    x->wait_until = monotonic_seconds() + seconds;
    return true;
}

static void on_verdict(void *data, const verdict *outcome) {
    exchange *x = data;
    body_release(x);
    if (outcome->error) {
        const char *code = json_string_value(json_object_get(outcome->error, "code"));
        bool our_fault = !code || strcmp(code, "internal") == 0;
        reply_error_object(x, our_fault ? MHD_HTTP_INTERNAL_SERVER_ERROR : MHD_HTTP_BAD_REQUEST,
                           outcome->error);
    } else if (store_succeeded(x, outcome->stored)) {
        x->id = outcome->id;
        x->next = send_new_job;
        exchange_await_job(x);
        return;
    }
    exchange_resume(x);
}

void handle_submit(exchange *x) {
    if (x->server->closing) {
        reply_error(x, MHD_HTTP_SERVICE_UNAVAILABLE, "internal",
                    "the daemon is stopping; send the problem again");
    } else if (read_wait(x)) {
        exchange_suspend(x);
        admission_submit(x->services->admission, x->body_fd, x->body_length, on_verdict, x);
    }
}

void handle_get(exchange *x) {
    if (!read_wait(x))
        return;
    x->next = send_job;
    exchange_await_job(x);
}

/* Sets *name to the listed spelling of the parameter's value, or to NULL where it is absent. */
static bool read_filter(exchange *x, const char *parameter, const char *const *names, const char **name) {
    const char *text = query_value(x, parameter);
    int index = text ? name_find(names, text) : -1;
    *name = index >= 0 ? names[index] : NULL;
    if (text && !*name)
        REFUSE_REQUEST(x, "there is no %s '%.100s'; the nearest is '%s'", parameter, text,
                       name_nearest(names, text));
    return !text || *name;
}

typedef struct {
    const scheduler *scheduler;
    size_t size;
    json_t *jobs;
    int64_t last;
    bool has_more;
} page;

static void add_to_page(void *data, const job_record *job) {
    page *p = data;
    p->has_more = json_array_size(p->jobs) == p->size;
    if (!p->has_more) {
        json_array_append_new(p->jobs, encode_job(p->scheduler, job));
        p->last = job->sequence;
    }
}

void handle_list(exchange *x) {
    job_filter filter = {0};
    if (!read_filter(x, "status", STATE_NAMES, &filter.state) ||
        !read_filter(x, "kind", KIND_NAMES, &filter.kind))
        return;
    const char *limit = query_value(x, "limit");
    const char *cursor = query_value(x, "cursor");
    slong size = DEFAULT_PAGE;
    slong before = WORD_MAX;
    if (limit && !integer_from_text(limit, 1, WORD_MAX, &size)) {
        REFUSE_REQUEST(x, "'limit' must be a positive whole number, not '%.100s'", limit);
        return;
    }
    if (cursor && !integer_from_text(cursor, 1, WORD_MAX, &before)) {
        REFUSE_REQUEST(x, "'cursor' must be the 'next' of an earlier page, not '%.100s'", cursor);
        return;
    }
    page p = {
        .scheduler = x->services->scheduler, .size = (size_t)FLINT_MIN(size, MAX_PAGE), .jobs = json_array()};
    filter.before = before;
    filter.limit = (int64_t)p.size + 1; /* the extra one tells whether there is another page */
    if (store_succeeded(x, store_list(x->services->store, &filter, add_to_page, &p)))
        reply_json(x, MHD_HTTP_OK,
                   json_pack("{s:O, s:o?}", "jobs", p.jobs, "next",
                             p.has_more ? json_sprintf("%lld", (long long)p.last) : NULL));
    json_decref(p.jobs);
}

void handle_result(exchange *x) {
    static const char *const REASONS[] = {
        [STATE_QUEUED] = "is still queued",
        [STATE_RUNNING] = "is still running",
        [STATE_FAILED] = "has failed, and its 'error' says why",
        [STATE_CANCELLED] = "was cancelled",
    };
    const char *format = query_value(x, "format");
    job_state state = STATE_QUEUED;
    int fd = -1;
    if (!store_succeeded(x, store_state(x->services->store, &x->id, &state)))
        return;
    if (format && strcmp(format, "json") != 0)
        reply_error(x, MHD_HTTP_BAD_REQUEST, "unsupported", "the only format is 'json', not '%.100s'",
                    format);
    else if (query_value(x, "digits"))
        reply_error(
            x, MHD_HTTP_BAD_REQUEST, "unsupported",
            "a stored result cannot be given to other 'digits'; submit the problem with options.digits");
    else if (state != STATE_SUCCEEDED)
        reply_error(x, MHD_HTTP_CONFLICT, "not_ready", "there is no result: the job %s", REASONS[state]);
    else if (store_succeeded(x, store_open_result(x->services->store, &x->id, &fd)))
        reply_json_file(x, fd);
}

void handle_problem(exchange *x) {
    int fd = -1;
    if (store_succeeded(x, store_open_problem(x->services->store, &x->id, &fd)))
        reply_json_file(x, fd);
}

void handle_cancel(exchange *x) {
    store_status status = scheduler_cancel(x->services->scheduler, &x->id);
    if (status == STORE_MISSING || store_succeeded(x, status))
        send_job(x);
}

void handle_delete(exchange *x) {
    if (store_succeeded(x, scheduler_delete(x->services->scheduler, &x->id)))
        reply_empty(x, MHD_HTTP_NO_CONTENT);
}
