// Every call is checked. Inside the module a failure is an exception, so that destructors free
// everything; `guarded` turns it into an mz_error at the seam.
#pragma once

#include "seam.cuh"

#include <memory>
#include <new>
#include <type_traits>

namespace motzkin {

struct Failure {
    char cause[MZ_MESSAGE_SIZE];
};

[[noreturn]] MZ_PRINTF(1, 2) void fail(const char *format, ...);
void check(cudaError_t status, const char *doing);
void check(cublasStatus_t status, const char *doing);

// `ordinal` is -1 where no one GPU is concerned.
template <class Body> mz_code guarded(int ordinal, mz_error *error, Body body) {
    try {
        body();
        return MZ_OK;
    } catch (const Failure &failure) {
        if (ordinal < 0)
            return mz_fail(error, MZ_ERROR_DEVICE, "%.900s", failure.cause);
        return mz_fail(error, MZ_ERROR_DEVICE, "cuda:%d: %.900s", ordinal, failure.cause);
    } catch (const std::bad_alloc &) {
        return mz_out_of_memory(error);
    }
}

// A CUDA handle that is released when its owner goes. Nothing can be done if that fails.
template <auto release> struct Releaser {
    template <class Handle> void operator()(Handle handle) const {
        release(handle);
    }
};
template <class Handle, auto release>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Releaser<release>>;

} // namespace motzkin
