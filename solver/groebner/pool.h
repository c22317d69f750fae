/* The coefficients of a basis at eight primes: one vector for each polynomial, by its number. */
#pragma once

#include "solver/base/memory.h"
#include "solver/modular/field.h"

/* The first vector is the constant 1. */
enum { POOL_ONE, POOL_INPUTS };

/* A vector that is no longer needed is NULL. */
typedef ARRAY(lanes *) coefficient_pool;

static inline void pool_release(coefficient_pool *pool, slong number) {
    lanes_free(pool->at[number]);
    pool->at[number] = NULL;
}

static inline void pool_clear(coefficient_pool *pool) {
    for (slong i = 0; i < pool->count; i++)
        lanes_free(pool->at[i]);
    flint_free(pool->at);
    *pool = (coefficient_pool){0};
}
