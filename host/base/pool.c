#include "base/pool.h"

#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

struct mz_block {
    struct mz_block *older;
};

static void *allocate(mz_pool *pool, size_t count, size_t size, bool zeroed) {
    struct mz_block *block = NULL;
    size_t bytes;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes < PTRDIFF_MAX / 2)
        block = (zeroed ? calloc(1, bytes + ALIGNMENT) : malloc(bytes + ALIGNMENT));
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->older = pool->newest;
    pool->newest = block;
    return (char *)block + ALIGNMENT - (uintptr_t)block % ALIGNMENT;
}

void *mz_pool_alloc(mz_pool *pool, size_t count, size_t size) {
    return allocate(pool, count, size, /*zeroed=*/true);
}

void *mz_pool_alloc_raw(mz_pool *pool, size_t count, size_t size) {
    return allocate(pool, count, size, /*zeroed=*/false);
}

char *mz_pool_string(mz_pool *pool, const char *text, size_t length) {
    char *copy = mz_pool_alloc(pool, length + 1, 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

void mz_pool_free(mz_pool *pool) {
    struct mz_block *block = pool->newest;
    *pool = (mz_pool){0};
    while (block) {
        struct mz_block *older = block->older;
        free(block);
        block = older;
    }
}

bool mz_reserve(void *array_address, size_t *capacity, size_t count, size_t size) {
    if (count <= *capacity)
        return true;
    const size_t wanted = MZ_MAX(count, *capacity + *capacity / 2 + 16);
    size_t bytes;
    if (__builtin_mul_overflow(wanted, size, &bytes))
        return false;
    void *array;
    memcpy(&array, array_address, sizeof array);
    array = realloc(array, bytes);
    if (!array)
        return false;
    memcpy(array_address, &array, sizeof array);
    *capacity = wanted;
    return true;
}
