// cuRAND's own device header. On the host it declares these two as constants, for a generator
// that we do not use; the emulator's must change.
#pragma once

#define threadIdx unused_thread_index
#define blockDim unused_block_size
#include_next <curand_kernel.h>
#undef threadIdx
#undef blockDim
