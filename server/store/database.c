/* Opens the data folder, and wraps SQLite's calls. */
#include "server/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/log.h"
#include "solver/base/memory.h"

store_status database_failure(store *s) {
    log_line("database: %s", sqlite3_errmsg(s->db));
    return sqlite3_errcode(s->db) == SQLITE_FULL ? STORE_FULL : STORE_BROKEN;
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
    sqlite3_prepare_v2(s->db, sql, -1, &statement, NULL);
    for (int i = 0; statement && i < count; i++)
        sqlite3_bind_text(statement, i + 1, texts[i], -1, SQLITE_STATIC);
    return statement;
}

store_status database_step(store *s, sqlite3_stmt *statement) {
    int code = statement ? sqlite3_step(statement) : SQLITE_ERROR;
    return code == SQLITE_ROW ? STORE_OK : code == SQLITE_DONE ? STORE_MISSING : database_failure(s);
}

store_status database_change(store *s, sqlite3_stmt *statement) {
    store_status status = database_step(s, statement);
    sqlite3_finalize(statement);
    return status == STORE_MISSING && sqlite3_changes(s->db) > 0 ? STORE_OK : status;
}

/* Like mkdir -p, and then opens it. */
static int open_folder(const char *path) {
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

static bool open_folders(store *s, const char *folder) {
    s->folder_fd = open_folder(folder);
    /* A second daemon would take this one's running jobs for interrupted ones. */
    if (s->folder_fd >= 0 && flock(s->folder_fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        log_line("the data folder %s is in use by another daemon", folder);
        return false;
    }
    if (s->folder_fd >= 0 && (mkdirat(s->folder_fd, "results", 0700) == 0 || errno == EEXIST))
        s->results_fd = openat(s->folder_fd, "results", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (s->results_fd < 0)
        log_line("cannot use the data folder %s: %s", folder, strerror(errno));
    return s->results_fd >= 0;
}

static bool open_database(store *s, const char *folder) {
    enum { BUSY_MILLISECONDS = 2000 };
    /* "./" keeps a folder named "file:…" from being read as a URI. */
    char *path = sqlite3_mprintf("%s%s/realgeo.db", folder[0] == '/' ? "" : "./", folder);
    int code = sqlite3_open_v2(path, &s->db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL);
    sqlite3_free(path);
    if (code != SQLITE_OK) {
        database_failure(s);
        return false;
    }
    sqlite3_busy_timeout(s->db, BUSY_MILLISECONDS);
    /* FULL, because in WAL mode anything less may lose the last commits in a power cut. */
    return database_execute(s,
                            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                            "PRAGMA journal_size_limit = 67108864") == STORE_OK;
}

store *store_open(const char *folder) {
    store *s = NEW(store, 1);
    s->folder_fd = s->results_fd = -1;
    if (!open_folders(s, folder) || !open_database(s, folder) || !database_migrate(s) ||
        database_execute(
            s, "UPDATE jobs SET status = 'queued', started_at = NULL WHERE status = 'running'") != STORE_OK) {
        store_close(s);
        return NULL;
    }
    if (sqlite3_changes(s->db) > 0)
        log_line("%d interrupted jobs will run again", sqlite3_changes(s->db));
    results_sweep(s);
    return s;
}

void store_close(store *s) {
    sqlite3_close(s->db);
    if (s->results_fd >= 0)
        close(s->results_fd);
    if (s->folder_fd >= 0)
        close(s->folder_fd);
    flint_free(s);
}
