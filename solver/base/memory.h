/* Allocation and growable arrays. Running out of memory ends the process, as it does inside FLINT and GMP,
 * so everything goes through FLINT's allocator and one hook sees it all. */
#pragma once

#include "solver/base/flint.h"

/* Zeroed; a count of 0 is allowed. Release with flint_free. */
#define NEW(type, count) ((type *)flint_calloc((size_t)FLINT_MAX((slong)(count), 1), sizeof(type)))

/* A zero-initialized ARRAY is empty. Release `at` with flint_free. */
#define ARRAY(type)                                                                                          \
    struct {                                                                                                 \
        type *at;                                                                                            \
        slong count, capacity;                                                                               \
    }

/* Appends an uninitialized item and gives its address. Earlier addresses become invalid. */
// NOLINTBEGIN(bugprone-sizeof-expression): the items may well be pointers
#define APPEND(array)                                                                                        \
    ((array).at = array_reserve((array).at, &(array).capacity, (array).count + 1, sizeof *(array).at),       \
     &(array).at[(array).count++])
// NOLINTEND(bugprone-sizeof-expression)

#define PUSH(array, item)                                                                                    \
    do {                                                                                                     \
        __typeof__(*(array).at) pushed_ = (item);                                                            \
        *APPEND(array) = pushed_;                                                                            \
    } while (0)

static inline void *array_reserve(void *items, slong *capacity, slong count, size_t size) {
    if (items && count <= *capacity)
        return items;
    *capacity = FLINT_MAX(count, 2 * *capacity + 4);
    return flint_realloc(items, (size_t)*capacity * size);
}

typedef ARRAY(slong) index_list;
