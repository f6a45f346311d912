#pragma once

#include <map>
#include <string>

#include "os/units.h"
#include "sandbox/supervisor/descendants.h"

namespace grader::sandbox {

/// Follows what a running program's processes use, through /proc.
class Sampler {
public:
    explicit Sampler(Bytes memory_limit) : memory_limit_(memory_limit) {}

    /// `reaped_cpu` is the time of the processes that the monitor has already reaped.
    void sample(Duration since_last_sample, Duration reaped_cpu);

    /// Lower bounds, which only grow.
    [[nodiscard]] Duration cpu() const { return cpu_; }
    [[nodiscard]] Bytes memory() const { return memory_; }
    /// An estimate of the time in which some thread was running or waiting for a processor.
    [[nodiscard]] Duration runnable() const { return runnable_; }

private:
    void sample_cpu(const std::vector<Descendant>& processes, Duration reaped_cpu);
    void sample_memory(const std::vector<Descendant>& processes);

    Bytes memory_limit_;
    Duration runnable_{};
    Duration cpu_{};
    Duration cpu_of_all_seen_{};
    std::map<std::string, Duration> cpu_by_process_;
    Bytes memory_;
    Bytes last_total_;
};

/// Whether any thread is at work, or asleep of its own accord, rather than waiting for input.
bool any_thread_is_busy();

}  // namespace grader::sandbox
