/* A backup is a data folder like any other, so backing up and restoring are the same copy. It takes a
 * snapshot of the database, and then the results that the snapshot names; those never change. The database
 * gets its name last, so a copy that was cut short is never taken for a whole one. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "server/base/log.h"
#include "server/store/database.h"

#define PARTIAL_NAME "realgeo.db.partial"

static bool take_snapshot(store *from, store *to) {
    unlinkat(to->folder_fd, PARTIAL_NAME, 0);
    if (!database_connect(to, PARTIAL_NAME, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE))
        return false;
    /* In one step, which is one read transaction, and holds up no writer. */
    sqlite3_backup *copy = sqlite3_backup_init(to->db, "main", from->db, "main");
    int code = copy ? sqlite3_backup_step(copy, -1) : sqlite3_errcode(to->db);
    sqlite3_backup_finish(copy);
    if (code != SQLITE_DONE) {
        log_line("cannot copy the database: %s", sqlite3_errstr(code));
        return false;
    }
    int64_t sound = 0;
    if (database_execute(to, "PRAGMA journal_mode = DELETE") != STORE_OK ||
        database_integer(to,
                         database_prepare(to, "SELECT quick_check = 'ok' FROM pragma_quick_check", 0, NULL),
                         &sound) != STORE_OK)
        return false;
    if (!sound)
        log_line("the database in %s is damaged", from->folder);
    return sound;
}

static store_status copy_result(store *from, store *to, const job_id *id) {
    file_name name = result_name(id);
    int source = openat(from->results_fd, name.text, O_RDONLY | O_CLOEXEC);
    if (source < 0) {
        int number = errno;
        if (database_integer(from, PREPARE(from, "SELECT 1 FROM jobs WHERE id = ?1", id->text),
                             &(int64_t){0}) == STORE_MISSING) /* deleted since the snapshot */
            return database_change(to, PREPARE(to, "DELETE FROM jobs WHERE id = ?1", id->text));
        log_line("cannot read %s/results/%s: %s", from->folder, name.text, strerror(number));
        return STORE_BROKEN;
    }
    int target = -1;
    store_status status = store_create_result(to, id, &target);
    if (status == STORE_OK) {
        if (!copy_file(target, source))
            status = file_failure("copy a result");
        close(target);
    }
    close(source);
    return status;
}

static bool copy_results(store *from, store *to) {
    static const char NEXT[] =
        "SELECT id FROM jobs WHERE id > ?1 AND +status = 'succeeded' ORDER BY id LIMIT 1";
    for (job_id id = {{0}};;) {
        job_id previous = id;
        store_status status = database_job_id(to, PREPARE(to, NEXT, previous.text), &id);
        if (status != STORE_OK)
            return status == STORE_MISSING;
        if (copy_result(from, to, &id) != STORE_OK)
            return false;
    }
}

static bool open_source(store *s) {
    int version = 0;
    if (!database_connect(s, "realgeo.db", SQLITE_OPEN_READWRITE) || !database_version(s, &version))
        return false;
    char *results = sqlite3_mprintf("%s/results", s->folder);
    s->results_fd = open(results, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    sqlite3_free(results);
    return true;
}

static bool open_target(store *s) {
    if (!folders_open(s) || !folder_lock(s))
        return false;
    /* A log that was left beside no database would be replayed into the copy. */
    bool taken = faccessat(s->folder_fd, "realgeo.db", F_OK, 0) == 0 ||
                 faccessat(s->folder_fd, "realgeo.db-wal", F_OK, 0) == 0;
    if (taken)
        log_line("%s already has a database, which will not be overwritten", s->folder);
    return !taken;
}

bool store_copy(const char *from_folder, const char *to_folder) {
    store *from = store_new(from_folder);
    store *to = store_new(to_folder);
    bool ok = open_source(from) && open_target(to) && take_snapshot(from, to) && copy_results(from, to);
    if (ok && (syncfs(to->folder_fd) != 0 ||
               renameat(to->folder_fd, PARTIAL_NAME, to->folder_fd, "realgeo.db") != 0 ||
               fsync(to->folder_fd) != 0)) {
        file_failure("finish the copy");
        ok = false;
    }
    store_close(to);
    store_close(from);
    return ok;
}
