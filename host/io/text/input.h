/* The bytes and lines of a file, for every reader. Decompression, encodings, line endings and
 * the limits on size are dealt with here, once. */
#pragma once

#include "base/buffer.h"
#include "io/io.h"

#include <iconv.h>

#define MZ_MAX_LINE ((size_t)1 << 30)
#define MZ_MAX_INPUT ((uint64_t)1 << 38)

/* A file is read in chunks of this size. The fuzzer's short inputs must span several too. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { MZ_SAMPLE_SIZE = 1 << 9 };
#else
enum { MZ_SAMPLE_SIZE = 1 << 16 };
#endif

/* What the numbers so far show. marks.h keeps it. */
typedef struct mz_marks {
    char decimal;
    int64_t doubtful_line; /* of the first mark, while all could be grouping thousands */
} mz_marks;

/* A test on the first bytes of a file. */
typedef bool mz_recogniser(mz_span start);

/* The grounds to think that a file may be no instance, but something that lies beside them. */
typedef enum mz_suspicion {
    MZ_WAS_ASKED_FOR,
    MZ_WAS_FOUND, /* in a folder or an archive */
    MZ_HAS_ODD_SUFFIX,
    MZ_HAS_TELLING_NAME,
} mz_suspicion;

/* How to open a path. Zeroed, it means the file of that name, in which the path may go on to a
 * member of an archive, as in "graphs.zip/small/a.clq". */
typedef struct mz_opening {
    mz_span bytes;            /* if there are some, they stand for the file, */
    size_t name_length;       /* whose name is this much of the path */
    bool is_plain;            /* they have been unpacked and decoded */
    struct mz_input *archive; /* or else the file is the member that this has come to */
    bool keeps_archive;       /* a zip or a tar is not entered, and gives its own bytes */
    bool is_one_instance;     /* a source has found that it is no data set */
    mz_suspicion suspicion;
    mz_recogniser *is_served_by_line; /* a pipe that begins so is not waited for beyond a line */
} mz_opening;

typedef struct mz_input {
    const char *path, *name;   /* as given, and as messages show it */
    const mz_options *options; /* the caller's, or the defaults; their notes go to `warnings` too */
    mz_options own_options;
    mz_buffer warnings;
    mz_error *error;
    int64_t line;      /* the number of the last line read */
    bool unterminated; /* that line was the last, and had no line ending */
    mz_marks marks;
    bool guessed_code_page;

    mz_opening opening;
    int descriptor;
    bool is_stream;     /* it can be read only once, and may keep us waiting */
    bool by_line;       /* see mz_opening */
    bool is_archive;    /* and was kept as one */
    const char *wanted; /* the path of a member, by the option or by the rest of our own; or null */
    struct mz_layer *top;                    /* see unpack.h */
    char member[256], name_with_member[480]; /* of an archive */
    bool holds_arrays; /* the members are the parts of one of SciPy's sparse matrices */
    bool exhausted;
    char *buffer; /* the unread part is [begin, end) */
    size_t begin, end, capacity;

    const char *encoding; /* which `decoder` turns into UTF-8; null for UTF-8 itself */
    char declared[40];    /* the encoding that XML names */
    iconv_t decoder;
    char *undecoded;
    size_t undecoded_length;
} mz_input;

/* Close the input even if opening fails. It must not move while it is open. */
mz_code mz_input_open(mz_input *input, const char *path, const mz_options *options,
                      mz_error *error);
mz_code mz_input_open_with(mz_input *input, const char *path, mz_opening opening,
                           const mz_options *options, mz_error *error);
void mz_input_close(mz_input *input);

/* Shows at least `wanted` unread bytes, or all that are left; of a pipe that is served by the line,
 * those that have come. A span lasts until the next call. */
mz_code mz_input_peek(mz_input *input, size_t wanted, mz_span *bytes);
void mz_input_skip(mz_input *input, size_t count);

/* Shows all that is left, for a format that is parsed in memory. Refuses more than `limit` bytes.
 */
mz_code mz_input_whole(mz_input *input, size_t limit, mz_span *bytes);

/* Shows enough to recognise a format by. */
mz_code mz_input_sample(mz_input *input, mz_span *bytes);

static inline bool mz_sample_is_whole(mz_span sample) {
    return sample.end - sample.at < MZ_SAMPLE_SIZE;
}

/* A sample without the line that it cuts through. */
mz_span mz_whole_lines(mz_span sample);

/* The next line, without its LF, CRLF or CR. At the end of the file, line->at is null. */
mz_code mz_input_line(mz_input *input, mz_span *line);

/* Cuts the first line off `text`. False if `text` is empty. */
bool mz_split_line(mz_span *text, mz_span *line);

/* Fails with "name:line: cause", or "name: cause" before any line is read. */
#define mz_input_fail(input, ...) (mz_input_set_error(input, __VA_ARGS__), MZ_ERROR_INPUT)
MZ_PRINTF(2, 3) void mz_input_set_error(const mz_input *input, const char *format, ...);
MZ_PRINTF(2, 3) void mz_input_note(const mz_input *input, const char *format, ...);

/* For formats in which nothing else would show a cut. */
#define MZ_OPEN_END "the last line has no line ending; the file may be truncated"
void mz_input_note_open_end(const mz_input *input);
