/* The names in a problem, numbered in the order in which they were first seen. */
#pragma once

#include "solver/base/memory.h"

enum { MAX_NAME_BYTES = 255 };

typedef struct {
    char *spelling;
    size_t length;
    slong index;
} name_slot;

/* Spellings that Unicode holds to be the same, such as é as one character or two, are one name.
 * A zero-initialized table is empty. */
typedef struct {
    ARRAY(char *) spellings; /* as first seen */
    name_slot *slots;        /* a hash table of every spelling met */
    size_t slot_count, slots_used;
} name_table;

void name_table_clear(name_table *table);
/* The index of a name, or -1. Names are valid UTF-8 of at most MAX_NAME_BYTES. */
slong name_table_find(name_table *table, const char *name, size_t length);
/* The name must be new. Gives its index. */
slong name_table_add(name_table *table, const char *name, size_t length);

/* Like strcmp, but runs of digits compare as numbers: x2 before x10, and x₂ before x₁₀. */
int natural_compare(const char *a, const char *b);
