#pragma once

#include <sys/types.h>

#include <chrono>
#include <set>

#include "os/descriptor.h"

struct seccomp_data;

namespace grader::sandbox {

/// Rules on the system calls that the filter refers to the monitor during one run. It looks only at
/// arguments in registers, which the program cannot change while it waits.
class Gatekeeper {
public:
    Gatekeeper(os::Descriptor listener, pid_t group, int most_tasks)
        : listener_(std::move(listener)), group_(group), most_tasks_(most_tasks) {}

    [[nodiscard]] int descriptor() const { return listener_.get(); }
    void answer_one();
    /// No process is left to ask.
    void close() { listener_.close(); }

    [[nodiscard]] Bytes refused_allocation() const { return refused_allocation_; }
    /// How many processes and threads it has let the program start.
    [[nodiscard]] int tasks_started() const { return tasks_started_; }
    /// Call it when a thread has ended. Returns whether it was traced, and so may not be the monitor's child.
    bool forget_traced(pid_t thread) { return traced_.erase(thread) > 0; }

private:
    /// 0 to let the call go ahead, or the errno that it fails with.
    int rule_on(const seccomp_data& call);
    bool has_room_for_task();

    os::Descriptor listener_;
    pid_t group_;
    int most_tasks_;
    int tasks_at_most_ = 1;
    int tasks_started_ = 0;
    std::set<pid_t> traced_;
    std::chrono::steady_clock::time_point full_until_;
    Bytes refused_allocation_;
};

/// Whether the kernel turns down a request for this much memory, however little of it would be used.
bool host_refuses(Bytes size);

}  // namespace grader::sandbox
