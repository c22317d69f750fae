/* The lexer. ASCII takes a short path, since a text may have millions of tokens. */
#include "solver/algebra/parse_lexer.h"

#include <strings.h>
#include <utf8proc.h>

#include "solver/algebra/parse_internal.h"

static const token_kind ASCII_TOKENS[128] = {
    ['\0'] = TOKEN_END,           ['+'] = TOKEN_PLUS,  ['-'] = TOKEN_MINUS, ['*'] = TOKEN_TIMES,
    ['/'] = TOKEN_DIVIDE,         ['^'] = TOKEN_POWER, ['('] = TOKEN_OPEN,  [')'] = TOKEN_CLOSE,
    [';'] = TOKEN_SEMICOLON,      ['='] = TOKEN_EQ,    ['<'] = TOKEN_LT,    ['>'] = TOKEN_GT,
    ['|'] = TOKEN_NOT_POLYNOMIAL,
};

/* The character at `s`, or -1. */
static int32_t character_at(const char *s, uint32_t *length) {
    utf8proc_int32_t c = (unsigned char)*s;
    utf8proc_ssize_t read = c < 0x80 ? 1 : utf8proc_iterate((const utf8proc_uint8_t *)s, -1, &c);
    *length = read > 0 ? (uint32_t)read : 1;
    return read > 0 ? c : -1;
}

static bool is_digit(int32_t c) {
    return c >= '0' && c <= '9';
}

static bool is_space(int32_t c) {
    if (c < 0x80)
        return c == ' ' || (c >= '\t' && c <= '\r');
    /* Next line; and the invisible space, joiner, times sign and byte-order mark that pasting brings along.
     */
    if (c == 0x85 || c == 0x200B || c == 0x2060 || c == 0x2062 || c == 0xFEFF)
        return true;
    utf8proc_category_t category = utf8proc_category(c);
    return category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP;
}

static bool is_raised_letter(int32_t c) {
    const utf8proc_property_t *property = utf8proc_get_property(c);
    return property->category == UTF8PROC_CATEGORY_LM && property->decomp_type == UTF8PROC_DECOMP_TYPE_SUPER;
}

static bool starts_name(int32_t c) {
    if (c < 0x80)
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    utf8proc_category_t category = utf8proc_category(c);
    /* Unicode files the spacing circumflex, which some keyboards give for ^, under letters. */
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO && c != L'ˆ' &&
           !is_raised_letter(c);
}

static bool continues_name(int32_t c) {
    if (starts_name(c) || is_digit(c))
        return true;
    if (c < 0x80)
        return false;
    utf8proc_category_t category = utf8proc_category(c); /* marks and digits */
    return (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ND) || (c >= L'₀' && c <= L'₉');
}

/* The value of a raised digit, or -1. */
static int raised_digit(int32_t c) {
    if (c == L'¹')
        return 1;
    if (c == L'²' || c == L'³')
        return (int)(c - L'²') + 2;
    return c == L'⁰' || (c >= L'⁴' && c <= L'⁹') ? (int)(c - L'⁰') : -1;
}

static token_kind symbol_kind(int32_t c) {
    static const struct {
        token_kind kind;
        uint32_t spellings[6];
    } SYMBOLS[] = {
        {TOKEN_MINUS, U"−–‐‑－"}, {TOKEN_TIMES, U"·×⋅∙∗"}, {TOKEN_DIVIDE, U"÷⁄∕"},
        {TOKEN_POWER, U"ˆ"},      {TOKEN_PLUS, U"＋"},     {TOKEN_OPEN, U"（"},
        {TOKEN_CLOSE, U"）"},     {TOKEN_EQ, U"＝"},       {TOKEN_NE, U"≠"},
        {TOKEN_LE, U"≤⩽≦"},       {TOKEN_GE, U"≥⩾≧"},      {TOKEN_NOT_POLYNOMIAL, U"√∛∜"},
    };
    for (size_t i = 0; i < sizeof SYMBOLS / sizeof *SYMBOLS; i++)
        for (const uint32_t *spelling = SYMBOLS[i].spellings; *spelling; spelling++)
            if (*spelling == (uint32_t)c)
                return SYMBOLS[i].kind;
    return is_raised_letter(c) ? TOKEN_NOT_POLYNOMIAL : TOKEN_OTHER;
}

static void read_number(token *t, const char *s) {
    enum { SHORT_DIGITS = 9 };
    uint32_t length = 0;
    t->kind = TOKEN_NUMBER;
    t->value = 0;
    for (; length < SHORT_DIGITS && is_digit(s[length]); length++)
        t->value = 10 * t->value + (s[length] - '0');
    char after = s[length];
    t->length =
        is_digit(after) || after == '.' || after == 'e' || after == 'E' ? decimal_scan(s).length : length;
    if (t->length != length)
        t->value = -1;
}

/* Leaves the token as it is where no digit follows a raised sign. */
static void read_superscript(token *t, const char *s) {
    bool negative = t->value == L'⁻';
    uint32_t end = negative || t->value == L'⁺' ? t->length : 0;
    int64_t value = 0;
    uint32_t length = 0;
    for (int digit; (digit = raised_digit(character_at(s + end, &length))) >= 0; end += length) {
        value = FLINT_MIN(10 * value + digit, INT64_C(1) << 40);
        *t = (token){TOKEN_SUPERSCRIPT, t->offset, end + length, negative ? -value : value};
    }
}

static void read_ascii_symbol(token *t, const char *s) {
    t->kind = ASCII_TOKENS[t->value];
    if (t->kind == TOKEN_END) {
        t->length = 0;
    } else if (s[0] == '*' && s[1] == '*') {
        t->kind = TOKEN_POWER;
        t->length = 2;
    } else if (s[1] == '=' && strchr("=!<>", s[0])) {
        t->kind = s[0] == '=' ? TOKEN_EQ : s[0] == '!' ? TOKEN_NE : s[0] == '<' ? TOKEN_LE : TOKEN_GE;
        t->length = 2;
    }
}

token token_read(const char *text, uint32_t offset) {
    uint32_t length = 0;
    int32_t c = 0;
    while (is_space(c = character_at(text + offset, &length)))
        offset += length;
    const char *s = text + offset;
    token t = {TOKEN_OTHER, offset, length, c};
    if (is_digit(c) || (c == '.' && is_digit(s[1]))) {
        read_number(&t, s);
    } else if (starts_name(c)) {
        t.kind = TOKEN_NAME;
        while (continues_name(character_at(s + t.length, &length)))
            t.length += length;
    } else if (c >= 0x80) {
        read_superscript(&t, s);
        if (t.kind == TOKEN_OTHER)
            t.kind = symbol_kind(c);
    } else if (c >= 0) {
        read_ascii_symbol(&t, s);
    }
    return t;
}

/* Not gamma, beta or zeta: far more often they are variables. */
bool is_function_name(const char *name, uint32_t length) {
    static const char FUNCTIONS[][10] = {
        "sin",   "cos",  "tan",    "cot",    "sec",    "csc",    "asin",    "acos",    "atan",
        "atan2", "acot", "arcsin", "arccos", "arctan", "arccot", "sinh",    "cosh",    "tanh",
        "coth",  "sech", "csch",   "asinh",  "acosh",  "atanh",  "arcsinh", "arccosh", "arctanh",
        "sinc",  "exp",  "log",    "ln",     "lg",     "log2",   "log10",   "sqrt",    "cbrt",
        "root",  "pow",  "abs",    "fabs",   "sign",   "sgn",    "floor",   "ceil",    "ceiling",
        "round", "min",  "max",    "mod",    "erf",    "norm",   "hypot",   "conj",    "factorial",
    };
    if (length < 2 || length >= sizeof *FUNCTIONS)
        return false;
    for (size_t i = 0; i < sizeof FUNCTIONS / sizeof *FUNCTIONS; i++)
        if (FUNCTIONS[i][0] == (name[0] | 0x20) && !FUNCTIONS[i][length] &&
            strncasecmp(FUNCTIONS[i], name, length) == 0)
            return true;
    return false;
}
