/* The database's layout, as the steps that build it. Step n takes it to version n, which SQLite keeps in
 * `user_version`. A step that has been released is never edited: add another. */
#include "server/log.h"
#include "server/store/database.h"

static const char *const MIGRATIONS[] = {
    [1] = "CREATE TABLE jobs ("
          "  sequence INTEGER PRIMARY KEY AUTOINCREMENT," /* never used twice, so cursors stay valid */
          "  id TEXT NOT NULL UNIQUE,"
          "  status TEXT NOT NULL,"
          "  kind TEXT NOT NULL,"
          "  name TEXT,"
          "  created_at TEXT NOT NULL,"
          "  started_at TEXT,"
          "  finished_at TEXT,"
          "  summary TEXT,"
          "  error TEXT,"
          "  cpu_seconds REAL,"
          "  peak_memory INTEGER);"
          /* Each index ends in `sequence` by itself, so each filter reads its page in order. */
          "CREATE INDEX jobs_by_status ON jobs (status);"
          "CREATE INDEX jobs_by_kind ON jobs (kind);"
          "CREATE INDEX jobs_by_status_and_kind ON jobs (status, kind);"
          /* Apart from the jobs, since changing a row rewrites all of it. */
          "CREATE TABLE problems ("
          "  job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,"
          "  body BLOB NOT NULL);",
};

enum { LATEST_VERSION = sizeof MIGRATIONS / sizeof *MIGRATIONS - 1 };

bool database_migrate(store *s) {
    sqlite3_stmt *query = database_prepare(s, "PRAGMA user_version", 0, NULL);
    bool ok = database_step(s, query) == STORE_OK;
    int version = ok ? sqlite3_column_int(query, 0) : 0;
    sqlite3_finalize(query);
    if (version < 0 || version > LATEST_VERSION) {
        log_line("the database has version %d, from a newer realgeod; this one knows up to %d", version,
                 LATEST_VERSION);
        return false;
    }
    while (ok && version++ < LATEST_VERSION) {
        char *sql =
            sqlite3_mprintf("BEGIN; %s; PRAGMA user_version = %d; COMMIT", MIGRATIONS[version], version);
        ok = sql && database_execute(s, sql) == STORE_OK;
        sqlite3_free(sql);
    }
    return ok;
}
