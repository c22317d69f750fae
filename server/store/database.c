/* Opens the data folder, and wraps SQLite's calls. */
#include "server/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/log.h"
#include "solver/base/memory.h"

store_status database_failure(store *s) {
    int code = sqlite3_errcode(s->db);
    int number = code == SQLITE_IOERR ? sqlite3_system_errno(s->db) : 0;
    log_line("database: %s", sqlite3_errmsg(s->db));
    if (code != SQLITE_FULL && number != ENOSPC && number != EDQUOT)
        return STORE_BROKEN;
    reserve_release(s);
    return STORE_FULL;
}

store_status file_failure(const char *action) {
    int number = errno;
    log_line("cannot %s: %s", action, strerror(number));
    return number == ENOSPC || number == EDQUOT ? STORE_FULL : STORE_BROKEN;
}

store_status database_execute(store *s, const char *sql) {
    return sqlite3_exec(s->db, sql, NULL, NULL, NULL) == SQLITE_OK ? STORE_OK : database_failure(s);
}

sqlite3_stmt *database_prepare(store *s, const char *sql, int count, const char *const *texts) {
    sqlite3_stmt *statement = NULL;
    for (slong i = 0; !statement && i < s->statements.count; i++)
        if (!sqlite3_stmt_busy(s->statements.at[i]) && strcmp(sqlite3_sql(s->statements.at[i]), sql) == 0)
            statement = s->statements.at[i];
    if (!statement && sqlite3_prepare_v2(s->db, sql, -1, &statement, NULL) == SQLITE_OK)
        PUSH(s->statements, statement); /* NOLINT(bugprone-sizeof-expression): it is an array of pointers */
    for (int i = 0; statement && i < count; i++)
        sqlite3_bind_text(statement, i + 1, texts[i], -1, SQLITE_STATIC);
    return statement;
}

void database_release(sqlite3_stmt *statement) {
    if (statement) {
        sqlite3_reset(statement);
        sqlite3_clear_bindings(statement);
    }
}

store_status database_step(store *s, sqlite3_stmt *statement) {
    int code = statement ? sqlite3_step(statement) : SQLITE_ERROR;
    return code == SQLITE_ROW ? STORE_OK : code == SQLITE_DONE ? STORE_MISSING : database_failure(s);
}

store_status database_change(store *s, sqlite3_stmt *statement) {
    store_status status = database_step(s, statement);
    database_release(statement);
    return status == STORE_MISSING && sqlite3_changes(s->db) > 0 ? STORE_OK : status;
}

store_status database_integer(store *s, sqlite3_stmt *query, int64_t *value) {
    store_status status = database_step(s, query);
    if (status == STORE_OK)
        *value = sqlite3_column_int64(query, 0);
    database_release(query);
    return status;
}

store_status database_job_id(store *s, sqlite3_stmt *query, job_id *id) {
    store_status status = database_step(s, query);
    if (status == STORE_OK)
        snprintf(id->text, sizeof id->text, "%s", column_text(query, 0));
    database_release(query);
    return status;
}

store_status database_conclude(store *s, store_status status) {
    if (status == STORE_OK)
        status = database_execute(s, "COMMIT");
    if (!sqlite3_get_autocommit(s->db))
        database_execute(s, "ROLLBACK");
    return status;
}

int open_folder(const char *path) {
    char prefix[PATH_MAX];
    for (size_t end = 1; end <= strlen(path); end++) {
        if (path[end] != '/' && path[end] != '\0')
            continue;
        snprintf(prefix, sizeof prefix, "%.*s", (int)end, path);
        if (mkdir(prefix, 0700) != 0 && errno != EEXIST)
            return -1;
    }
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

static int open_subfolder(const store *s, const char *name) {
    if (s->folder_fd < 0 || (mkdirat(s->folder_fd, name, 0700) != 0 && errno != EEXIST))
        return -1;
    return openat(s->folder_fd, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

bool folders_open(store *s) {
    s->folder_fd = open_folder(s->folder);
    s->results_fd = open_subfolder(s, "results");
    s->journals_fd = s->results_fd < 0 ? -1 : open_subfolder(s, "journals");
    if (s->journals_fd < 0)
        log_line("cannot use the data folder %s: %s", s->folder, strerror(errno));
    return s->journals_fd >= 0;
}

bool lock_patiently(int fd) {
    enum { TRIES = 50, PAUSE_MICROSECONDS = 10000 };
    for (int i = 0; i < TRIES; i++) {
        if (flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
            return true;
        usleep(PAUSE_MICROSECONDS);
    }
    return false;
}

/* A second daemon would take this one's running jobs for interrupted ones. */
bool folder_lock(store *s) {
    bool locked = lock_patiently(s->folder_fd);
    if (!locked)
        log_line("the data folder %s is in use by another daemon", s->folder);
    return locked;
}

bool database_connect(store *s, const char *file, int flags) {
    enum { BUSY_MILLISECONDS = 2000 };
    /* "./" keeps a folder named "file:…" from being read as a URI. */
    char *path = sqlite3_mprintf("%s%s/%s", s->folder[0] == '/' ? "" : "./", s->folder, file);
    bool ok = sqlite3_open_v2(path, &s->db, flags, NULL) == SQLITE_OK;
    if (ok)
        sqlite3_busy_timeout(s->db, BUSY_MILLISECONDS);
    else
        log_line("cannot open %s: %s", path, sqlite3_errmsg(s->db));
    sqlite3_free(path);
    return ok && database_execute(s, "PRAGMA foreign_keys = ON") == STORE_OK;
}

store *store_new(const char *folder) {
    store *s = NEW(store, 1);
    *s = (store){.folder = folder, .folder_fd = -1, .results_fd = -1, .journals_fd = -1};
    return s;
}

store *store_open(const char *folder, store_role role) {
    /* FULL, because in WAL mode anything less may lose the last commits in a power cut. A short log is reused
     * soon, which is faster to sync than one that grows, and fits into the reserve. */
    static const char SETTINGS[] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                                   "PRAGMA wal_autocheckpoint = 500; PRAGMA journal_size_limit = 4194304";
    store *s = store_new(folder);
    bool ok = folders_open(s) && (role == STORE_GUEST || folder_lock(s));
    if (ok && role == STORE_DAEMON)
        reserve_release(s); /* or a daemon could not start on a full disk */
    if (!ok || !database_connect(s, "realgeo.db", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE) ||
        database_execute(s, SETTINGS) != STORE_OK || !database_migrate(s)) {
        store_close(s);
        return NULL;
    }
    if (role == STORE_DAEMON) {
        files_sweep(s);
        reserve_take(s);
    }
    return s;
}

void store_close(store *s) {
    for (slong i = 0; i < s->statements.count; i++)
        sqlite3_finalize(s->statements.at[i]);
    flint_free(s->statements.at);
    sqlite3_close(s->db);
    const int folders[] = {s->journals_fd, s->results_fd, s->folder_fd};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
        if (folders[i] >= 0)
            close(folders[i]);
    flint_free(s);
}
