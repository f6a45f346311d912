#pragma once

#include <string>

#include "os/descriptor.h"
#include "sandbox/supervisor/launch.h"

namespace grader::sandbox {

/// The monitor's end of a program's output stream. Going through a pipe keeps output out of the program's
/// memory, makes the limit exact, and lets the monitor, not the program, be the one to meet a full disk.
class Capture {
public:
    Capture();
    Capture(const Capture&) = delete;
    Capture& operator=(const Capture&) = delete;
    virtual ~Capture() = default;

    /// The end that the program writes to.
    os::Descriptor take_write_end() { return std::move(pipe_.write_end); }

    /// What to wait on; -1 after the end, or during a pause.
    [[nodiscard]] int descriptor(Clock::time_point now) const {
        return now < resume_ ? -1 : pipe_.read_end.get();
    }
    /// After a small read the pipe is left alone until then. A program that flushes every line would
    /// otherwise pay for waking the monitor each time.
    [[nodiscard]] Clock::time_point resume() const { return resume_; }

    /// Reads once, without waiting. Returns whether there was anything.
    bool pump();

protected:
    virtual void accept(std::string_view bytes) = 0;

private:
    os::Pipe pipe_;
    Clock::time_point resume_;
    bool is_enlarged_ = false;
};

/// Counts standard output, and keeps what is within the limit in a file.
class OutputCapture final : public Capture {
public:
    OutputCapture(const fs::path& file, Bytes limit);

    [[nodiscard]] Bytes size() const { return size_; }

private:
    void accept(std::string_view bytes) override;

    fs::path path_;
    os::Descriptor file_;
    Bytes limit_;
    Bytes size_;
};

/// Keeps the beginning and the end of standard error.
class ErrorCapture final : public Capture {
public:
    [[nodiscard]] std::string text() const;

private:
    void accept(std::string_view bytes) override;

    std::string head_;
    std::string tail_;
    bool is_cut_ = false;
};

}  // namespace grader::sandbox
