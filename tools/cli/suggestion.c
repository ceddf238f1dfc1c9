/* What a mistyped word was meant to be. */
#include "cli.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = sizeof((suggestion *)0)->word - 1 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* The fewest insertions, deletions, changes and swaps of neighbours that turn a into b. */
static size_t edit_distance(const char *a, size_t rows, const char *b, size_t columns) {
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            cost[i][j] = i + j;
            if (i && j)
                cost[i][j] =
                    least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                          cost[i - 1][j - 1] + (tolower((unsigned char)a[i - 1]) != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

/* A word that begins with the same four letters counts as near, as "time-limit" is to "timeout". */
void consider_word(suggestion *best, const char *word, size_t length) {
    const size_t typed = strlen(best->typed);
    if (typed > LONGEST || length > LONGEST)
        return;
    const size_t distance = edit_distance(best->typed, typed, word, length);
    const bool near =
        3 * distance <= typed + 1 || (length >= 4 && strncmp(best->typed, word, 4) == 0);
    if (near && (!*best->word || distance < best->distance)) {
        snprintf(best->word, sizeof best->word, "%.*s", (int)length, word);
        best->distance = distance;
    }
}
