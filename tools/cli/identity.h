/* Which instance a result is for, as a key of 64 bits, and tables by such keys. */
#pragma once

#include "cli.h"

uint64_t hash_number(uint64_t hash, uint64_t number);
uint64_t hash_text(uint64_t hash, const char *text);

/* Remembers the last folder, since results come in runs. Zeroed, it is ready. */
typedef struct path_hasher {
    char folder[PATH_MAX];
    uint64_t hash; /* 0 before the first */
} path_hasher;

/* The same for each spelling of a file's folder, such as "g", "./g" and "/data/g". */
uint64_t hash_path(path_hasher *hasher, const char *path);

/* Records of one size, each of which begins with its key. With that size set, it is ready. */
typedef struct key_table {
    size_t record_size;
    size_t count, capacity;
    char *records;
} key_table;

/* Null if there is none. A record lasts until the next is added. */
void *find_record(const key_table *table, uint64_t key);

/* A new one is zero but for its key. */
void *find_or_add_record(key_table *table, uint64_t key);
