/* Cuts text into tokens. All knowledge of Unicode's many ways to write an operator is here. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    TOKEN_OTHER, /* a character with no meaning here */
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_POWER,
    TOKEN_SUPERSCRIPT,
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_SEMICOLON,
    TOKEN_NOT_POLYNOMIAL, /* a root sign, a bar, a raised letter */
    TOKEN_EQ,
    TOKEN_NE,
    TOKEN_LT,
    TOKEN_LE,
    TOKEN_GT,
    TOKEN_GE,
} token_kind;

typedef struct {
    token_kind kind;
    uint32_t offset, length; /* in bytes */
    /* A number: its value if it is a short integer, else -1. A superscript: its value, capped near 2^40.
     * TOKEN_OTHER: the character, or -1 for a byte that is not UTF-8. */
    int64_t value;
} token;

/* The first token at or after byte `offset`. */
token token_read(const char *text, uint32_t offset);

bool is_function_name(const char *name, uint32_t length);
