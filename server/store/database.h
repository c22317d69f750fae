/* What the store's files share. */
#pragma once

#include <sqlite3.h>

#include "server/store/store.h"
#include "solver/base/memory.h"

#define TIME_FORMAT "'%Y-%m-%dT%H:%M:%fZ'"
#define NOW "strftime(" TIME_FORMAT ", 'now')"

struct store {
    const char *folder;
    sqlite3 *db;
    int folder_fd; /* holds the lock */
    int results_fd, journals_fd;
    bool has_reserve;
    ARRAY(sqlite3_stmt *) statements; /* compiled once, and kept */
};

/* These log the failure, of SQLite or in errno, and say what kind it is. */
store_status database_failure(store *s);
store_status file_failure(const char *action);

/* Runs statements that take no values. */
store_status database_execute(store *s, const char *sql);
/* Binds the texts, which may be NULL, to ?1, ?2 and so on. NULL on failure, which database_step reports. */
sqlite3_stmt *database_prepare(store *s, const char *sql, int count, const char *const *texts);
#define PREPARE(s, sql, ...)                                                                                 \
    database_prepare(s, sql, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *),                         \
                     (const char *[]){__VA_ARGS__})
/* Ends the use of a statement, which may be NULL. */
void database_release(sqlite3_stmt *statement);
/* STORE_OK with a row, STORE_MISSING after the last. */
store_status database_step(store *s, sqlite3_stmt *statement);
/* Runs and releases a statement; STORE_MISSING where it changed no row. */
store_status database_change(store *s, sqlite3_stmt *statement);

/* Runs and releases a query for one integer; STORE_MISSING where it has no row. */
store_status database_integer(store *s, sqlite3_stmt *query, int64_t *value);
/* Runs and releases a query for one job's id. */
store_status database_job_id(store *s, sqlite3_stmt *query, job_id *id);
/* Commits if `status` is STORE_OK, and else rolls back. */
store_status database_conclude(store *s, store_status status);

static inline const char *column_text(sqlite3_stmt *row, int column) {
    return (const char *)sqlite3_column_text(row, column);
}

/* A store with nothing open yet. */
store *store_new(const char *folder);
bool database_connect(store *s, const char *file, int flags);
/* False also for a version that is too new. */
bool database_version(store *s, int *version);
bool database_migrate(store *s);

/* Creates what is missing. */
bool folders_open(store *s);
bool folder_lock(store *s);

/* `length` random hexadecimal digits, at most 256, and a null. */
store_status draw_secret(char *text, size_t length);

typedef struct {
    char text[JOB_ID_LENGTH + sizeof ".json"];
} file_name;

file_name result_name(const job_id *id);
void result_remove(store *s, const job_id *id);
void journal_remove(store *s, const job_id *id);
/* Removes what a crash left behind: results of jobs that have not succeeded, journals of jobs that have
 * ended. */
void files_sweep(store *s);
/* The reserve is a file that holds some room. Giving it up on a full disk lets jobs end and be deleted. */
store_status reserve_take(store *s);
void reserve_release(store *s);
