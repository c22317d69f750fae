/* What the store's files share. */
#pragma once

#include <sqlite3.h>

#include "server/store/store.h"

struct store {
    sqlite3 *db;
    int folder_fd; /* holds the lock */
    int results_fd;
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
/* STORE_OK with a row, STORE_MISSING after the last. */
store_status database_step(store *s, sqlite3_stmt *statement);
/* Runs and finalizes a statement; STORE_MISSING where it changed no row. */
store_status database_change(store *s, sqlite3_stmt *statement);

bool database_migrate(store *s);

void result_remove(store *s, const job_id *id);
/* Removes what a crash left behind: files whose job is gone or has not succeeded. */
void results_sweep(store *s);
