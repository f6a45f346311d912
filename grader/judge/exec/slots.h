#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace grader::judge {

/// Bounds how many jobs run at once, and lets one have the machine to itself.
class Slots {
public:
    enum class Company { shared, alone };

    /// Waits for a slot, and holds it.
    class Ticket {
    public:
        Ticket(Slots& slots, Company company);
        Ticket(const Ticket&) = delete;
        Ticket& operator=(const Ticket&) = delete;
        ~Ticket();

        /// Whether any other ticket has been held since this one was granted.
        [[nodiscard]] bool had_company() const;

    private:
        Slots& slots_;
        int taken_;
        bool started_in_company_ = false;
        std::uint64_t number_ = 0;
    };

    explicit Slots(int count) : count_(count), free_(count) {}

    [[nodiscard]] int count() const { return count_; }

private:
    int count_;
    int free_;
    std::uint64_t drawn_ = 0;
    std::uint64_t granted_ = 0;
    std::mutex mutex_;
    std::condition_variable changed_;
};

}  // namespace grader::judge
