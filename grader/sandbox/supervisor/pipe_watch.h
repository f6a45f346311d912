#pragma once

#include <map>

#include "sandbox/protocol.h"
#include "sandbox/supervisor/descendants.h"

namespace grader::sandbox {

/// Tells, through /proc, whether a member of a group is blocked on its pipes, and on which.
class PipeWatch {
public:
    /// For each peer, the end to read and the end to write.
    explicit PipeWatch(const std::vector<os::Descriptor>& ends);

    protocol::Activity look(const std::vector<Descendant>& processes);

    /// Whether the last look found a thread that could run.
    [[nodiscard]] bool saw_it_run() const { return was_running_; }
    /// Whether the last look found it waiting, and it has not run since. Far cheaper than another look.
    [[nodiscard]] bool still_waits() const { return was_waiting_ && progress() == last_progress_; }

private:
    /// Returns false if the thread can run.
    bool add_thread(const fs::path& thread, protocol::Activity& activity) const;
    [[nodiscard]] std::int64_t progress() const;

    std::map<ino_t, std::size_t> peer_by_pipe_;
    std::vector<pid_t> processes_;
    std::int64_t last_progress_ = 0;
    bool was_running_ = false;
    bool was_waiting_ = false;
};

}  // namespace grader::sandbox
