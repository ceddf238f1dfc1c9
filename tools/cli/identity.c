#include "identity.h"

#include <stdlib.h>
#include <string.h>

/* The finalizer of MurmurHash3. Zero marks an empty record, so it is no hash. */
uint64_t hash_number(uint64_t hash, uint64_t number) {
    hash = hash * UINT64_C(0x9e3779b97f4a7c15) + number;
    hash = (hash ^ hash >> 33) * UINT64_C(0xff51afd7ed558ccd);
    hash = (hash ^ hash >> 33) * UINT64_C(0xc4ceb9fe1a85ec53);
    hash ^= hash >> 33;
    return hash ? hash : 1;
}

uint64_t hash_text(uint64_t hash, const char *text) {
    for (; *text; text++)
        hash = hash_number(hash, (unsigned char)*text);
    return hash_number(hash, 0);
}

/* A folder that the disk does not know, as in an archive, counts by its name in the one above. */
static uint64_t hash_folder(char *folder) {
    char real[PATH_MAX];
    if (realpath(*folder ? folder : ".", real))
        return hash_text(0, real);
    const size_t length = strlen(folder);
    if (length && folder[length - 1] == '/')
        folder[length - 1] = '\0';
    char *name = strrchr(folder, '/') ? strrchr(folder, '/') + 1 : folder;
    const uint64_t of_name = hash_text(0, name);
    const bool is_nothing = !*name || strcmp(name, ".") == 0;
    *name = '\0';
    const uint64_t above = length ? hash_folder(folder) : 1;
    return is_nothing ? above : hash_number(above, of_name);
}

uint64_t hash_path(path_hasher *self, const char *path) {
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const int length = (int)(name - path);
    if (length >= PATH_MAX)
        return hash_text(0, path);
    if (!self->hash || self->folder[length] || strncmp(self->folder, path, length) != 0) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%.*s", length, path);
        memcpy(self->folder, folder, length + 1);
        self->hash = hash_folder(folder);
    }
    return hash_text(self->hash, name);
}

/* The key's record, or the empty one that it would take. */
static uint64_t *probe(const key_table *self, uint64_t key) {
    for (size_t place = key;; place++) {
        void *record = self->records + (place & (self->capacity - 1)) * self->record_size;
        uint64_t *held = record;
        if (!*held || *held == key)
            return held;
    }
}

void *find_record(const key_table *self, uint64_t key) {
    uint64_t *record = self->count ? probe(self, key) : NULL;
    return record && *record ? record : NULL;
}

static void grow(key_table *self) {
    const key_table old = *self;
    self->capacity = old.capacity ? 2 * old.capacity : 64;
    self->records = or_exit(calloc(self->capacity, self->record_size));
    for (size_t k = 0; k < old.capacity; k++) {
        const void *record = old.records + k * old.record_size;
        const uint64_t key = *(const uint64_t *)record;
        if (key)
            memcpy(probe(self, key), record, old.record_size);
    }
    free(old.records);
}

void *find_or_add_record(key_table *self, uint64_t key) {
    if (4 * (self->count + 1) > 3 * self->capacity)
        grow(self);
    uint64_t *record = probe(self, key);
    self->count += !*record;
    *record = key;
    return record;
}
