/* Problems and results as files. A result counts only once its job's row says that it succeeded. */
#include <dirent.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "schema/job.h"
#include "server/store/database.h"

#define RESULT_SUFFIX ".json"

typedef struct {
    char text[JOB_ID_LENGTH + sizeof RESULT_SUFFIX];
} file_name;

static file_name result_name(const job_id *id) {
    file_name name;
    snprintf(name.text, sizeof name.text, "%s" RESULT_SUFFIX, id->text);
    return name;
}

store_status store_open_problem(store *s, const job_id *id, int *fd) {
    sqlite3_stmt *query =
        PREPARE(s, "SELECT body FROM problems JOIN jobs ON job = sequence WHERE id = ?1", id->text);
    store_status status = database_step(s, query);
    if (status == STORE_OK) {
        const char *body = sqlite3_column_blob(query, 0);
        *fd = memfd_create("problem", MFD_CLOEXEC);
        if (*fd < 0 || !write_all(*fd, body, (size_t)sqlite3_column_bytes(query, 0)))
            status = file_failure("copy a problem");
        if (*fd >= 0 && status != STORE_OK)
            close(*fd);
    }
    sqlite3_finalize(query);
    return status;
}

store_status store_open_result(store *s, const job_id *id, int *fd) {
    file_name name = result_name(id);
    *fd = openat(s->results_fd, name.text, O_RDONLY | O_CLOEXEC);
    return *fd >= 0 ? STORE_OK : file_failure("open a result");
}

store_status store_create_result(store *s, const job_id *id, int *fd) {
    /* A new file, not the old one emptied: the worker of a daemon that was just killed may still write to
     * that. */
    result_remove(s, id);
    file_name name = result_name(id);
    *fd = openat(s->results_fd, name.text, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    return *fd >= 0 ? STORE_OK : file_failure("create a result");
}

void result_remove(store *s, const job_id *id) {
    file_name name = result_name(id);
    unlinkat(s->results_fd, name.text, 0);
}

void results_sweep(store *s) {
    DIR *folder = fdopendir(openat(s->results_fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        job_id id;
        if (!job_id_parse(&id, entry->d_name, strcspn(entry->d_name, ".")))
            continue;
        job_state state = STATE_SUCCEEDED;
        if (store_state(s, &id, &state) == STORE_MISSING || state != STATE_SUCCEEDED)
            result_remove(s, &id);
    }
    closedir(folder);
}
