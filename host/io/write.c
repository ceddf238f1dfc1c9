#include "io/write.h"

#include "base/number.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

mz_code mz_finish_writing(FILE *file, mz_error *error) {
    if (fflush(file) == 0 && !ferror(file))
        return MZ_OK;
    return mz_fail(error, MZ_ERROR_OUTPUT, "cannot write the output: %s", strerror(errno));
}

mz_code mz_write_matrix(const mz_matrix *matrix, FILE *file, mz_error *error) {
    const size_t n = matrix->n;
    for (size_t k = 0; k < n * n && !ferror(file); k++) {
        fputs(mz_format_real(matrix->q[k], 17).text, file);
        fputc(k % n == n - 1 ? '\n' : ' ', file);
    }
    return mz_finish_writing(file, error);
}
