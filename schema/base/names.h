/* What the solver's enumerations are called on the wire. */
#pragma once

#include "solver/base/failure.h"
#include "solver/problem.h"

/* Each list is indexed by its enumeration and ends with NULL. */
extern const char *const KIND_NAMES[];
extern const char *const METHOD_NAMES[];
extern const char *const SYSTEM_NAMES[];
extern const char *const FORM_NAMES[];
extern const char *const IMAGE_DOMAIN_NAMES[];

const char *kind_name(problem_kind kind);
const char *method_name(problem_method method);
const char *failure_name(failure_code code);

/* The index of `name` in a list that ends with NULL, in any letter case, or -1. */
int name_find(const char *const *names, const char *name);
/* The entry that takes the fewest edits to reach from `name`. */
const char *name_nearest(const char *const *names, const char *name);
