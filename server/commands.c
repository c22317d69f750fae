/* The commands work on the data folder, and not through the daemon, so they need no token and no daemon. */
#include "server/commands.h"

#include <unistd.h>

#include "server/base/log.h"
#include "server/store/secrets.h"

static bool is_command(const word_list *words, const char *first, const char *second, slong count) {
    return words->count == count && strcmp(words->at[0], first) == 0 &&
           (!second || strcmp(words->at[1], second) == 0);
}

static bool create_token(const config *settings, const char *name) {
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-@");
    config_require(length > 0 && length <= MAX_USER_LENGTH && !name[length],
                   "a user's name is 1 to %d of the letters A-Z and a-z, digits and . _ - @",
                   MAX_USER_LENGTH);
    store *s = store_open(settings->data, STORE_GUEST);
    if (!s)
        return false;
    secret token;
    bool ok = store_create_token(s, name, settings->admin, &token) == STORE_OK && puts(token.text) >= 0;
    store_close(s);
    return ok;
}

/* Lists the tokens, or revokes `which`. A mistyped folder must not be created, and look as if it had none. */
static bool review_tokens(const config *settings, const char *which) {
    char database[sizeof settings->data + sizeof "/realgeo.db"];
    snprintf(database, sizeof database, "%s/realgeo.db", settings->data);
    if (access(database, F_OK) != 0) {
        log_line("cannot find %s: %m", database);
        return false;
    }
    store *s = store_open(settings->data, STORE_GUEST);
    if (!s)
        return false;
    store_status status = which ? store_revoke_tokens(s, which) : store_print_tokens(s, stdout);
    if (status == STORE_MISSING)
        log_line("no active token has that id or user; 'realgeod token list' shows them");
    store_close(s);
    return status == STORE_OK;
}

int command_run(const config *settings) {
    const word_list *words = &settings->operands;
    bool ok = false;
    if (is_command(words, "token", "create", 3))
        ok = create_token(settings, words->at[2]);
    else if (is_command(words, "token", "list", 2))
        ok = review_tokens(settings, NULL);
    else if (is_command(words, "token", "revoke", 3))
        ok = review_tokens(settings, words->at[2]);
    else if (is_command(words, "backup", NULL, 2))
        ok = store_copy(settings->data, words->at[1]);
    else if (is_command(words, "restore", NULL, 2))
        ok = store_copy(words->at[1], settings->data);
    else
        config_require(false,
                       "the commands are: token create USER, token list, token revoke ID|USER, backup DIR, "
                       "restore DIR");
    if (fflush(stdout) != 0) {
        log_line("cannot write to standard output: %m");
        ok = false;
    }
    return ok ? 0 : 1;
}
