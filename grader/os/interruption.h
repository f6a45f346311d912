#pragma once

#include <atomic>
#include <stop_token>
#include <thread>

namespace grader::os {

/// Turns SIGINT, SIGTERM and SIGHUP into stop requests, so that work unwinds and cleans up after itself.
/// For a program's main function, before it starts any thread; a library must leave signals to its host.
class Interruption {
public:
    Interruption();
    Interruption(const Interruption&) = delete;
    Interruption& operator=(const Interruption&) = delete;
    ~Interruption();

    /// Requested by the first signal.
    [[nodiscard]] std::stop_token first() const { return first_.get_token(); }
    /// Requested by SIGINT or by a second signal: for work that would otherwise finish what it has begun.
    [[nodiscard]] std::stop_token urgent() const { return urgent_.get_token(); }

    /// Dies by the signal that arrived, or by SIGPIPE if none did, so that the caller's shell knows why.
    [[noreturn]] void die() const;

private:
    void listen();

    std::stop_source first_;
    std::stop_source urgent_;
    std::atomic<int> signal_ = 0;
    std::atomic<bool> is_closing_ = false;
    std::jthread listener_;
};

/// Raises the soft limit on open files to the hard one: each cached result in use holds a descriptor.
void allow_many_open_files();

}  // namespace grader::os
