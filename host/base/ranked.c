#include "base/ranked.h"

#include <stdlib.h>

static int by_key(const void *a, const void *b) {
    const mz_ranked *first = a, *second = b;
    if (first->key != second->key)
        return first->key < second->key ? -1 : 1;
    return first->index - second->index;
}

void mz_sort_ranked(mz_ranked *items, int count) {
    if (count > 24) {
        qsort(items, count, sizeof *items, by_key);
        return;
    }
    for (int i = 1; i < count; i++) {
        const mz_ranked item = items[i];
        int j = i;
        for (; j > 0 && by_key(items + j - 1, &item) > 0; j--)
            items[j] = items[j - 1];
        items[j] = item;
    }
}
