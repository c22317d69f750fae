/* What the plain form and msolve's share: lines, comments, and errors that point into the text. */
#include "schema/input/source.h"

#include <stdarg.h>
#include <strings.h>

#include "solver/algebra/parse_lexer.h"

static bool starts_character(char byte) {
    return (byte & 0xC0) != 0x80;
}

static void point_at(source *s, size_t offset) {
    long line = 1;
    s->error->position = 1;
    for (size_t i = 0; i < offset; i++) {
        s->error->position += starts_character(s->text[i]);
        line += s->text[i] == '\n';
    }
    *s->where = excerpt_at(s->text, s->length, s->error->position);
    failure placed = {.position = s->error->position};
    failure_set(&placed, s->error->code, "line %ld: %s", line, s->error->detail);
    *s->error = placed;
}

bool source_fail(source *s, size_t offset, failure_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    failure_vset(s->error, code, format, arguments);
    va_end(arguments);
    point_at(s, offset);
    return false;
}

void source_locate_failure(source *s) {
    size_t length = s->text ? strlen(s->error->pointer) : 0;
    for (slong i = 0; length > 0 && i < s->origins.count; i++) {
        const field_origin *origin = &s->origins.at[i];
        char pointer[sizeof s->error->pointer + 64];
        snprintf(pointer, sizeof pointer, "/%s/%ld/%ld/", origin->field, origin->row, origin->column);
        if (strncmp(pointer, s->error->pointer, length) != 0 || pointer[length] != '/')
            continue;
        size_t offset = origin->offset;
        for (long n = 1; n < s->error->position && offset < s->length; n += starts_character(s->bare[offset]))
            offset++;
        point_at(s, offset);
        return;
    }
    if (s->text)
        s->error->pointer[0] = '\0';
}

/* The lexer knows white space, of every kind. */
span span_trim(const source *s, span part) {
    span trimmed = {part.end, part.end};
    char *end = s->bare + part.end;
    char kept = *end;
    *end = '\0';
    for (token t = token_read(s->bare, (uint32_t)part.start); t.kind != TOKEN_END;
         t = token_read(s->bare, t.offset + t.length))
        trimmed = (span){FLINT_MIN(trimmed.start, t.offset), t.offset + t.length};
    *end = kept;
    return trimmed;
}

span next_line(const source *s, size_t offset) {
    size_t start = token_read(s->bare, (uint32_t)offset).offset;
    return span_trim(s, (span){start, start + strcspn(s->bare + start, "\n")});
}

span next_piece(const source *s, span *rest) {
    size_t end = rest->start;
    for (slong depth = 0; end < rest->end && (depth > 0 || s->bare[end] != ','); end++)
        depth += (s->bare[end] == '(') - (s->bare[end] == ')');
    span piece = span_trim(s, (span){rest->start, end});
    rest->start = FLINT_MIN(end + 1, rest->end);
    return piece;
}

json_t *source_value(source *s, span part, const char *field, slong row, slong column) {
    if (s->origins.count >= s->most_values) {
        source_fail(s, part.start, FAILURE_LIMIT, "the problem has more values than the limit of %ld",
                    s->most_values);
        return NULL;
    }
    *APPEND(s->origins) = (field_origin){field, row, column, part.start};
    return json_stringn(s->bare + part.start, part.end - part.start);
}

bool source_append(source *s, json_t *document, const char *field, span part) {
    if (!json_object_get(document, field))
        json_object_set_new(document, field, json_array());
    json_t *list = json_object_get(document, field);
    return json_array_append_new(list, source_value(s, part, field, (slong)json_array_size(list), -1)) == 0;
}

/* A name may hold a #. */
static void blank_comments(source *s) {
    for (char *line = s->bare; *line;) {
        size_t length = strcspn(line, "\n");
        char *comment = memchr(line, '#', length);
        if (comment && strncasecmp(line + strspn(line, " \t"), "name:", strlen("name:")) != 0)
            memset(comment, ' ', (size_t)(line + length - comment));
        line += length + (line[length] == '\n');
    }
}

json_t *source_read(source *s, const char *text, size_t length, const problem_limits *limits, failure *error,
                    excerpt *where) {
    *s = (source){.length = length, .most_values = limits->json_values, .error = error, .where = where};
    s->text = memcpy(NEW(char, length + 1), text, length);
    for (size_t i = 0; i < length; i++)
        if (text[i] == '\r' && s->text[i + 1] != '\n')
            s->text[i] = '\n';
    s->bare = memcpy(NEW(char, length + 1), s->text, length);
    if (strlen(s->text) < length) {
        source_fail(s, strlen(s->text), FAILURE_SYNTAX, "the text holds the character U+0000");
        return NULL;
    }
    blank_comments(s);
    json_t *document = json_object();
    if (msolve_recognize(s) ? msolve_read(s, document) : plain_read(s, document))
        return document;
    json_decref(document);
    return NULL;
}

void source_clear(source *s) {
    flint_free(s->text);
    flint_free(s->bare);
    flint_free(s->origins.at);
}
