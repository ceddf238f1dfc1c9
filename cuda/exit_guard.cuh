// A run may abandon the thread that opens its GPU, and the process may then exit. CUDA must not be
// taken down under that thread, so exit() waits for every guard to end. The count belongs to the
// process, as CUDA's own state does.
#pragma once

#include <atomic>
#include <chrono>
#include <thread>
#include <unistd.h>

namespace motzkin {

class ExitGuard {
  public:
    ExitGuard() : is_too_late_(guards_++ < 0) {
        static const Barrier barrier = {}; // made after CUDA's runtime, and so destroyed before it
    }
    ~ExitGuard() {
        guards_--;
    }
    ExitGuard(const ExitGuard &) = delete;
    ExitGuard &operator=(const ExitGuard &) = delete;

    // If so, CUDA may be gone already.
    bool is_too_late() const {
        return is_too_late_;
    }

  private:
    static constexpr int EXITING = -(1 << 30);
    static inline std::atomic<int> guards_ = 0;

    struct Barrier {
        pid_t process = getpid(); // a forked child has none of the threads

        ~Barrier() {
            int none = 0;
            while (process == getpid() && !guards_.compare_exchange_weak(none, EXITING)) {
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
                none = 0;
            }
        }
    };

    bool is_too_late_;
};

} // namespace motzkin
