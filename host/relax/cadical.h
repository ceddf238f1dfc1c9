/* CaDiCaL for C callers. It answers a lack of memory with an exception, which stops here. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mz_cadical mz_cadical;

/* Null if memory is short. A solve asks `should_stop` now and then. */
mz_cadical *mz_cadical_create(bool (*should_stop)(void *data), void *data);
void mz_cadical_free(mz_cadical *self);

/* After an exception, each call below does nothing and returns zero. */
bool mz_cadical_has_failed(const mz_cadical *self);

void mz_cadical_add(mz_cadical *self, int literal);

/* 10 if satisfiable, 20 if not, and 0 if it stopped first. */
int mz_cadical_solve(mz_cadical *self, const int *assumptions, int count, int conflicts);
bool mz_cadical_is_true(mz_cadical *self, int variable);
bool mz_cadical_is_in_core(mz_cadical *self, int assumption);

int mz_cadical_variables(mz_cadical *self);
int64_t mz_cadical_learned_clauses(mz_cadical *self);

#ifdef __cplusplus
}
#endif
