#pragma once

#include <poll.h>

#include <string>

#include "os/descriptor.h"

namespace grader::sandbox {

/// One direction between a jury program and a contestant. The grader keeps the pipe open for reading and for
/// writing, so the writer never gets SIGPIPE, and the reader sees the end only when the grader says so.
class Line {
public:
    /// An overheard line is two pipes, and `pump` carries what is said from one to the other.
    explicit Line(bool is_overheard);

    /// An end `by_path` is open neither way. It only gives the pipe a name under /proc/self/fd, which opens
    /// like a named pipe, except that it never blocks.
    [[nodiscard]] os::Descriptor reading_end(bool by_path) const;
    [[nodiscard]] os::Descriptor writing_end(bool by_path) const;

    /// The reader sees the end, after what is still on its way.
    void end();
    /// Ends it if it is empty and the writer does not have it open. Returns whether it did so now.
    bool end_if_closed();
    /// The reader is gone, so `pump` swallows whatever is written.
    void abandon();
    /// Makes more room in a pipe that holds something, once. Returns whether it did so now.
    bool widen();

    [[nodiscard]] bool has_ended() const { return has_ended_; }
    [[nodiscard]] bool is_empty() const;

    /// When `pump` has work.
    [[nodiscard]] pollfd event() const;
    /// Never waits. Returns what it took from the writer.
    std::string pump();

private:
    os::Descriptor source_;
    os::Descriptor sink_;  ///< Only when overheard.
    std::string on_its_way_;
    bool has_ended_ = false;
    bool is_dry_ = false;  ///< The sink has had all that there will be.
    bool is_abandoned_ = false;
    bool is_wide_ = false;
};

}  // namespace grader::sandbox
