/* The table of routes, and the way from a request to its row. */
#include "server/http/exchange.h"

static void handle_health(exchange *x) {
    reply_json(x, MHD_HTTP_OK, json_pack("{s:s}", "status", "ok"));
}

static const route ROUTES[] = {
    {"GET", "/healthz", handle_health, {NULL}, false},
    {"POST", "/v1/jobs", handle_submit, {"wait"}, true},
    {"GET", "/v1/jobs", handle_list, {"status", "kind", "limit", "cursor"}, false},
    {"GET", "/v1/jobs/*", handle_get, {"wait"}, false},
    {"DELETE", "/v1/jobs/*", handle_delete, {NULL}, false},
    {"GET", "/v1/jobs/*/result", handle_result, {"format", "digits"}, false},
    {"GET", "/v1/jobs/*/problem", handle_problem, {NULL}, false},
    {"POST", "/v1/jobs/*/cancel", handle_cancel, {NULL}, false},
};

static bool path_matches(const char *pattern, const char *path, job_id *id) {
    size_t head = strcspn(pattern, "*");
    if (!pattern[head])
        return strcmp(pattern, path) == 0;
    if (strncmp(pattern, path, head) != 0)
        return false;
    size_t length = strcspn(path + head, "/");
    return strcmp(pattern + head + 1, path + head + length) == 0 && job_id_parse(id, path + head, length);
}

/* An empty value counts as none, as in "?status=&kind=solve". */
const char *query_value(const exchange *x, const char *name) {
    const char *value = MHD_lookup_connection_value(x->connection, MHD_GET_ARGUMENT_KIND, name);
    return value && *value ? value : NULL;
}

/* A misspelt filter that was ignored would give a wrong answer that looks right. */
static enum MHD_Result refuse_if_unknown(void *data, enum MHD_ValueKind kind, const char *name,
                                         const char *value) {
    (void)kind;
    (void)value;
    exchange *x = data;
    bool known = !*name;
    for (const char *const *parameter = x->route->parameters; *parameter; parameter++)
        known |= strcmp(*parameter, name) == 0;
    if (!known)
        reply_error(x, MHD_HTTP_BAD_REQUEST, "invalid_request", "this route has no query parameter '%.100s'",
                    name);
    return known ? MHD_YES : MHD_NO;
}

void route_request(exchange *x, const char *method, const char *path) {
    const char *wanted = strcmp(method, "HEAD") == 0 ? "GET" : method;
    char allowed[64] = "";
    char *end = allowed;
    for (const route *r = ROUTES; r < ROUTES + sizeof ROUTES / sizeof *ROUTES; r++) {
        if (!path_matches(r->path, path, &x->id))
            continue;
        if (strcmp(r->method, wanted) == 0) {
            x->route = r;
            x->next = r->handle;
            MHD_get_connection_values(x->connection, MHD_GET_ARGUMENT_KIND, refuse_if_unknown, x);
            return;
        }
        end += sprintf(end, "%s%s", end == allowed ? "" : ", ", r->method);
    }
    if (end == allowed) {
        reply_error(x, MHD_HTTP_NOT_FOUND, "not_found", "there is nothing at '%.200s'", path);
        return;
    }
    reply_error(x, MHD_HTTP_METHOD_NOT_ALLOWED, "invalid_request", "this route takes %s, not %.20s", allowed,
                method);
    reply_add_header(x, MHD_HTTP_HEADER_ALLOW, allowed);
}
