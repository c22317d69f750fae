/* The rows of jobs, and the changes of their state. */
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "schema/names.h"
#include "server/store/database.h"

#define NOW "strftime('%Y-%m-%dT%H:%M:%fZ', 'now')"
#define SELECT_JOBS                                                                                          \
    "SELECT sequence, id, status, name, kind, created_at, started_at, finished_at, summary, error, "         \
    "cpu_seconds, peak_memory FROM jobs "

const char *const STATE_NAMES[] = {"queued", "running", "succeeded", "failed", "cancelled", NULL};

static const char HEX_DIGITS[] = "0123456789abcdef";

bool job_id_parse(job_id *id, const char *text, size_t length) {
    if (length != JOB_ID_LENGTH || strspn(text, HEX_DIGITS) < length)
        return false;
    memcpy(id->text, text, length);
    id->text[length] = '\0';
    return true;
}

static store_status draw_id(job_id *id) {
    *id = (job_id){{0}};
    if (getrandom(id->text, JOB_ID_LENGTH, 0) != JOB_ID_LENGTH)
        return file_failure("draw a job's id");
    for (int i = 0; i < JOB_ID_LENGTH; i++)
        id->text[i] = HEX_DIGITS[id->text[i] & 0xF];
    return STORE_OK;
}

store_status store_add(store *s, job_id *id, const char *kind, const char *name, const void *problem,
                       size_t length) {
    store_status status = draw_id(id);
    if (status == STORE_OK)
        status = database_execute(s, "BEGIN IMMEDIATE");
    if (status == STORE_OK)
        status = database_change(s, PREPARE(s,
                                            "INSERT INTO jobs (id, kind, name, status, created_at) "
                                            "VALUES (?1, ?2, ?3, 'queued', " NOW ")",
                                            id->text, kind, name));
    if (status == STORE_OK) {
        sqlite3_stmt *insert =
            database_prepare(s, "INSERT INTO problems VALUES (last_insert_rowid(), ?1)", 0, NULL);
        sqlite3_bind_blob64(insert, 1, problem, length, SQLITE_STATIC);
        status = database_change(s, insert);
    }
    if (status == STORE_OK)
        status = database_execute(s, "COMMIT");
    if (!sqlite3_get_autocommit(s->db))
        database_execute(s, "ROLLBACK");
    return status;
}

static const char *column_text(sqlite3_stmt *row, int column) {
    return (const char *)sqlite3_column_text(row, column);
}

/* Runs and finalizes a query that starts with SELECT_JOBS; STORE_MISSING where it has no rows. */
static store_status visit_rows(store *s, sqlite3_stmt *row, job_visitor *visit, void *data) {
    store_status status = STORE_OK;
    bool found = false;
    while ((status = database_step(s, row)) == STORE_OK) {
        job_record job = {
            .sequence = sqlite3_column_int64(row, 0),
            .name = column_text(row, 3),
            .kind = column_text(row, 4),
            .created_at = column_text(row, 5),
            .started_at = column_text(row, 6),
            .finished_at = column_text(row, 7),
            .has_usage = sqlite3_column_type(row, 10) != SQLITE_NULL,
            .outcome = {column_text(row, 8), column_text(row, 9), sqlite3_column_double(row, 10),
                        sqlite3_column_int64(row, 11)},
        };
        int state = name_find(STATE_NAMES, column_text(row, 2));
        job.state = state < 0 ? STATE_FAILED : (job_state)state;
        snprintf(job.id.text, sizeof job.id.text, "%s", column_text(row, 1));
        visit(data, &job);
        found = true;
    }
    sqlite3_finalize(row);
    return status == STORE_MISSING && found ? STORE_OK : status;
}

store_status store_find(store *s, const job_id *id, job_visitor *visit, void *data) {
    return visit_rows(s, PREPARE(s, SELECT_JOBS "WHERE id = ?1", id->text), visit, data);
}

static void note_state(void *state, const job_record *job) {
    *(job_state *)state = job->state;
}

store_status store_state(store *s, const job_id *id, job_state *state) {
    return store_find(s, id, note_state, state);
}

store_status store_list(store *s, const job_filter *filter, job_visitor *visit, void *data) {
    /* A condition such as "?1 IS NULL OR …" would keep SQLite from using the indices. */
    char sql[sizeof SELECT_JOBS + 128];
    snprintf(sql, sizeof sql, SELECT_JOBS "WHERE sequence < ?3 %s %s ORDER BY sequence DESC LIMIT ?4",
             filter->state ? "AND status = ?1" : "", filter->kind ? "AND kind = ?2" : "");
    sqlite3_stmt *query = PREPARE(s, sql, filter->state, filter->kind);
    if (query) {
        sqlite3_bind_int64(query, 3, filter->before);
        sqlite3_bind_int64(query, 4, filter->limit);
    }
    store_status status = visit_rows(s, query, visit, data);
    return status == STORE_MISSING ? STORE_OK : status;
}

static void note_id(void *id, const job_record *job) {
    *(job_id *)id = job->id;
}

store_status store_start_next(store *s, job_id *id) {
    sqlite3_stmt *query =
        database_prepare(s, SELECT_JOBS "WHERE status = 'queued' ORDER BY sequence LIMIT 1", 0, NULL);
    store_status status = visit_rows(s, query, note_id, id);
    if (status != STORE_OK)
        return status;
    return database_change(
        s, PREPARE(s, "UPDATE jobs SET status = 'running', started_at = " NOW " WHERE id = ?1", id->text));
}

store_status store_finish(store *s, const job_id *id, const job_outcome *outcome) {
    job_state state = STATE_RUNNING;
    store_status status = store_state(s, id, &state);
    if (status != STORE_OK)
        return status;
    bool succeeded = state == STATE_RUNNING && !outcome->error;
    if (!succeeded)
        result_remove(s, id);
    else if (fsync(s->results_fd) != 0) /* the worker has synced the file, but not its name */
        return file_failure("sync the folder of results");
    const char *sql = state == STATE_RUNNING
                          ? "UPDATE jobs SET status = ?2, summary = ?3, error = ?4, finished_at = " NOW
                            ", cpu_seconds = ?5, peak_memory = ?6 WHERE id = ?1"
                          : "UPDATE jobs SET cpu_seconds = ?5, peak_memory = ?6 WHERE id = ?1";
    sqlite3_stmt *update = PREPARE(s, sql, id->text, STATE_NAMES[succeeded ? STATE_SUCCEEDED : STATE_FAILED],
                                   succeeded ? outcome->summary : NULL, outcome->error);
    if (update) {
        sqlite3_bind_double(update, 5, outcome->cpu_seconds);
        sqlite3_bind_int64(update, 6, outcome->peak_memory);
    }
    return database_change(s, update);
}

store_status store_cancel(store *s, const job_id *id) {
    return database_change(s, PREPARE(s,
                                      "UPDATE jobs SET status = 'cancelled', finished_at = " NOW
                                      " WHERE id = ?1 AND status IN ('queued', 'running')",
                                      id->text));
}

store_status store_delete(store *s, const job_id *id) {
    store_status status = database_change(s, PREPARE(s, "DELETE FROM jobs WHERE id = ?1", id->text));
    if (status == STORE_OK)
        result_remove(s, id);
    return status;
}
