/* Allocations that are freed together. A failure is sticky, so one check covers a run of them. */
#pragma once

#include "base/base.h"

/* A zeroed pool is empty and ready. */
typedef struct mz_pool {
    struct mz_block *newest;
    char *spare; /* of the last block that small allocations share */
    size_t spare_size;
    bool failed;
} mz_pool;

/* Zeroed memory, or null. From 64 bytes up, it lies on a 64-byte boundary. Untouched pages cost
 * nothing. */
void *mz_pool_alloc(mz_pool *pool, size_t count, size_t size);

/* The same, not zeroed: for large arrays of which little may be used. */
void *mz_pool_alloc_raw(mz_pool *pool, size_t count, size_t size);

/* Memory from malloc is then freed with the pool. On failure it stays the caller's. */
bool mz_pool_adopt(mz_pool *pool, void *memory);

char *mz_pool_string(mz_pool *pool, const char *text, size_t length);
void mz_pool_free(mz_pool *pool);

#define MZ_ALLOC(pool, pointer, count) ((pointer) = mz_pool_alloc(pool, count, sizeof *(pointer)))
#define MZ_ALLOC_RAW(pool, pointer, count) \
    ((pointer) = mz_pool_alloc_raw(pool, count, sizeof *(pointer)))

/* Grows a malloc'ed array to hold `count` items. On failure the array stays as it was. */
bool mz_reserve(void *array_address, size_t *capacity, size_t count, size_t size);

#define MZ_RESERVE(array, capacity, count) \
    ((size_t)(count) <= (capacity) || mz_reserve(&(array), &(capacity), count, sizeof *(array)))
