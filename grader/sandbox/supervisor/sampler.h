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
    void sample(const std::vector<Descendant>& processes, Duration reaped_cpu);

    /// Lower bounds, which only grow.
    [[nodiscard]] Duration cpu() const { return cpu_; }
    [[nodiscard]] Bytes memory() const { return memory_; }

private:
    void sample_cpu(const std::vector<Descendant>& processes, Duration reaped_cpu);
    void sample_memory(const std::vector<Descendant>& processes);

    Bytes memory_limit_;
    Duration cpu_{};
    Duration cpu_of_all_seen_{};
    std::map<std::string, Duration> cpu_by_process_;
    Bytes memory_;
    Bytes last_total_;
};

/// Whether it is running, or waiting for a processor.
bool is_runnable(const fs::path& thread);
bool any_is_runnable(const std::vector<Descendant>& processes);

}  // namespace grader::sandbox
