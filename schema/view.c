/* The table of formats. */
#include "schema/view.h"

#include "schema/names.h"
#include "schema/view/stored.h"

const char *const VIEW_FORMAT_NAMES[] = {"json", NULL};
const char *const PLOT_ARGUMENT_NAMES[] = {"window", "axes", "at", "turn", NULL};

const char *view_content_type(const char *format) {
    return !format || name_find(VIEW_FORMAT_NAMES, format) == 0 ? "application/json" : NULL;
}

static int append_bytes(const char *bytes, size_t length, void *out) {
    text_add(out, "%.*s", (int)length, bytes);
    return 0;
}

bool view_render(context *ctx, view *out, const problem *p, json_t *stored, const view_request *request) {
    *out = (view){.content_type = view_content_type(request->format)};
    if (!out->content_type)
        return failure_set(&ctx->error, FAILURE_INVALID_PROBLEM, "there is no format '%.100s'",
                           request->format);
    stored_result s;
    stored_open(&s, ctx, p, stored);
    if (request->digits > 0)
        stored_set_digits(&s, request->digits);
    json_dump_callback(stored, append_bytes, &out->bytes, JSON_COMPACT);
    stored_close(&s);
    if (!context_ok(ctx))
        text_clear(&out->bytes);
    return context_ok(ctx);
}
