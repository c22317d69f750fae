/* Tokens and read-only links. Each is a long random text, of which the store keeps only the SHA-256 digest.
 */
#pragma once

#include <stdio.h>

#include "server/store/store.h"

enum { MAX_USER_LENGTH = 64 };

typedef struct {
    char text[80];
} secret;

typedef struct {
    char name[MAX_USER_LENGTH + 1];
    bool admin;
} user;

store_status store_create_token(store *s, const char *name, bool admin, secret *token);
/* STORE_MISSING where it is unknown or revoked. */
store_status store_find_token(store *s, const char *token, user *holder);
/* STORE_OK once a token has been created. Revoked ones count, or revoking the last would let everyone in. */
store_status store_any_token(store *s);
/* `which` is a token, a token's id, or a user's name for all of theirs. */
store_status store_revoke_tokens(store *s, const char *which);
store_status store_print_tokens(store *s, FILE *out);

/* Replaces the job's link; with NULL, by none. */
store_status store_renew_link(store *s, const job_id *id, secret *link);
/* STORE_MISSING unless this is the job's link. */
store_status store_check_link(store *s, const job_id *id, const char *link);
/* STORE_MISSING unless the job is this owner's. */
store_status store_check_owner(store *s, const job_id *id, const char *owner);
