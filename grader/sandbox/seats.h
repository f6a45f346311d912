#pragma once

#include <condition_variable>
#include <mutex>
#include <stop_token>
#include <vector>

namespace grader::sandbox {

/// What groups share: room for their descriptors and pipes, and the processors.
class Seats {
public:
    /// Waits until there is room for a group of this many programs, and holds it. Throws Cancelled.
    class Booking {
    public:
        Booking(Seats& seats, std::size_t programs, const std::stop_token& stop);
        Booking(const Booking&) = delete;
        Booking& operator=(const Booking&) = delete;
        ~Booking();

        /// For a pair, which takes turns and does so faster on one processor: one that no other pair has. Or
        /// -1.
        [[nodiscard]] int processor() const { return processor_; }

    private:
        Seats& seats_;
        std::size_t programs_;
        int processor_ = -1;
    };

    Seats();

private:
    std::size_t free_;
    std::vector<int> free_processors_;
    std::mutex mutex_;
    std::condition_variable_any changed_;
};

}  // namespace grader::sandbox
