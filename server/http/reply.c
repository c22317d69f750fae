/* Builds replies. Errors follow RFC 9457. Where memory has run out, x->reply stays NULL and the connection is
 * closed. */
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

#include "schema/error.h"
#include "server/http/exchange.h"

void reply_add_header(exchange *x, const char *name, const char *value) {
    if (x->reply)
        MHD_add_response_header(x->reply, name, value);
}

static void set_reply(exchange *x, unsigned status, struct MHD_Response *reply, const char *type) {
    x->status = status;
    x->reply = reply;
    if (type)
        reply_add_header(x, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    /* Replies hold users' text, which no browser may take for a page. */
    reply_add_header(x, "X-Content-Type-Options", "nosniff");
    reply_add_header(x, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
}

void reply_empty(exchange *x, unsigned status) {
    set_reply(x, status, MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT), NULL);
}

static void reply_document(exchange *x, unsigned status, json_t *body, const char *type) {
    enum { DIGITS = 9 };
    char *text = json_dumps(body, JSON_COMPACT | JSON_REAL_PRECISION(DIGITS));
    json_decref(body);
    if (!text)
        return;
    size_t length = strlen(text);
    text[length] = '\n';
    struct MHD_Response *reply = MHD_create_response_from_buffer(length + 1, text, MHD_RESPMEM_MUST_FREE);
    if (!reply)
        free(text);
    set_reply(x, status, reply, type);
}

void reply_json(exchange *x, unsigned status, json_t *body) {
    reply_document(x, status, body, "application/json");
}

void reply_json_file(exchange *x, int fd) {
    struct stat file;
    struct MHD_Response *reply =
        fstat(fd, &file) == 0 ? MHD_create_response_from_fd64((uint64_t)file.st_size, fd) : NULL;
    if (!reply)
        close(fd);
    set_reply(x, MHD_HTTP_OK, reply, "application/json");
}

void reply_error_object(exchange *x, unsigned status, const json_t *error) {
    json_t *body = json_pack("{s:s, s:s, s:i}", "type", "about:blank", "title",
                             MHD_get_reason_phrase_for(status), "status", (int)status);
    json_object_update_new(body, json_deep_copy(error));
    reply_document(x, status, body, "application/problem+json");
}

void reply_error(exchange *x, unsigned status, const char *code, const char *format, ...) {
    char detail[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    json_t *error = error_object(code, detail);
    reply_error_object(x, status, error);
    json_decref(error);
}

bool store_succeeded(exchange *x, store_status status) {
    if (status == STORE_MISSING)
        reply_error(x, MHD_HTTP_NOT_FOUND, "not_found", "there is no job %s", x->id.text);
    else if (status == STORE_FULL)
        reply_error(x, MHD_HTTP_INSUFFICIENT_STORAGE, "storage_full", "the daemon's disk is full");
    else if (status == STORE_BROKEN)
        reply_error(x, MHD_HTTP_INTERNAL_SERVER_ERROR, "internal",
                    "the daemon's storage failed; its log says why");
    return status == STORE_OK;
}
