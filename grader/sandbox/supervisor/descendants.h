#pragma once

// The processes beneath the caller. As process 1 or a subreaper, it loses none of them to a parent's death.

#include <sys/resource.h>
#include <sys/types.h>

#include <functional>
#include <vector>

#include "os/descriptor.h"

namespace grader::sandbox {

struct Descendant {
    pid_t id = 0;
    std::vector<fs::path> threads;  ///< Their folders in /proc.
};

/// Parents come before their children.
std::vector<Descendant> list_descendants();

int count_tasks();

/// Throws JudgeError when the kernel does not list children.
void require_child_lists();

using OnReaped = std::function<void(pid_t id, int status, const rusage& usage)>;

/// Reaps the children that have ended, and serves the threads that are traced. Returns whether any child is
/// left.
bool reap_ended(const OnReaped& on_reaped);

/// Returns when all are reaped. `group` is their process group, or 0 if that is not known.
void kill_descendants(pid_t group, const OnReaped& on_reaped);

}  // namespace grader::sandbox
