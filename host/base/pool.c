#include "base/pool.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 };

/* A tiny solve makes forty small allocations, so those share blocks. The first is of a size that
 * malloc caches for each thread. A sanitizer must see each allocation by itself. */
enum { FIRST_SHARED_BLOCK = 1024 - ALIGNMENT, LATER_SHARED_BLOCK = 8192 };
#ifdef MZ_SANITIZED
enum { SMALL_ALLOCATION = 0 };
#else
enum { SMALL_ALLOCATION = 4608 };
#endif

struct mz_block {
    struct mz_block *older;
    void *adopted; /* or null */
};

/* Large arrays are read at random, and with small pages most reads would miss the TLB too. */
static void ask_for_huge_pages(char *memory, size_t bytes) {
    enum { PAGE = 1 << 16, WORTH_HUGE_PAGES = 3 << 20 };
    const size_t before_page = -(uintptr_t)memory % PAGE;
    if (bytes >= WORTH_HUGE_PAGES)
        madvise(memory + before_page, (bytes - before_page) / PAGE * PAGE, MADV_HUGEPAGE);
}

static char *add_block(mz_pool *pool, size_t bytes, bool zeroed) {
    struct mz_block *block = zeroed ? calloc(1, bytes + ALIGNMENT) : malloc(bytes + ALIGNMENT);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    ask_for_huge_pages((char *)block, bytes);
    *block = (struct mz_block){pool->newest};
    pool->newest = block;
    return (char *)block + ALIGNMENT - (uintptr_t)block % ALIGNMENT;
}

/* A block is used from its end, which keeps `spare` aligned. */
static void *take_spare(mz_pool *pool, size_t bytes) {
    if (pool->spare_size < bytes || !pool->spare) {
        const bool is_first = !pool->spare && bytes <= FIRST_SHARED_BLOCK;
        const size_t size = is_first ? FIRST_SHARED_BLOCK : LATER_SHARED_BLOCK;
        char *block = add_block(pool, size, /*zeroed=*/false);
        if (!block)
            return NULL;
        pool->spare = block;
        pool->spare_size = size;
    }
    const size_t alignment = bytes < ALIGNMENT ? _Alignof(max_align_t) : ALIGNMENT;
    pool->spare_size = (pool->spare_size - bytes) & -alignment;
    return pool->spare + pool->spare_size;
}

static void *allocate(mz_pool *pool, size_t count, size_t size, bool zeroed) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes >= PTRDIFF_MAX / 2) {
        pool->failed = true;
        return NULL;
    }
    if (bytes + 1 > SMALL_ALLOCATION)
        return add_block(pool, bytes, zeroed);
    void *memory = take_spare(pool, bytes);
    return memory && zeroed ? memset(memory, 0, bytes) : memory;
}

void *mz_pool_alloc(mz_pool *pool, size_t count, size_t size) {
    return allocate(pool, count, size, /*zeroed=*/true);
}

void *mz_pool_alloc_raw(mz_pool *pool, size_t count, size_t size) {
    return allocate(pool, count, size, /*zeroed=*/false);
}

bool mz_pool_adopt(mz_pool *pool, void *memory) {
    if (!add_block(pool, 0, /*zeroed=*/false))
        return false;
    pool->newest->adopted = memory;
    return true;
}

char *mz_pool_string(mz_pool *pool, const char *text, size_t length) {
    char *copy = mz_pool_alloc_raw(pool, length + 1, 1);
    if (!copy)
        return NULL;
    copy[length] = '\0';
    return memcpy(copy, text, length);
}

void mz_pool_free(mz_pool *pool) {
    struct mz_block *block = pool->newest;
    *pool = (mz_pool){0};
    while (block) {
        struct mz_block *older = block->older;
        free(block->adopted);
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
