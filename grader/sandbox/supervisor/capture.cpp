#include "sandbox/supervisor/capture.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>

#include "os/error.h"

namespace grader::sandbox {
namespace {

constexpr std::size_t small_read = kib(16).count();
constexpr std::size_t kept_head = kib(32).count();
constexpr std::size_t kept_tail = kib(8).count();

}  // namespace

Capture::Capture() : pipe_(os::make_pipe()) {
    os::check(fcntl(pipe_.read_end.get(), F_SETFL, O_NONBLOCK), "set up a pipe");
}

bool Capture::pump() {
    static std::array<char, kib(128).count()> buffer;
    if (!pipe_.read_end) return false;
    const ssize_t count = read(pipe_.read_end.get(), buffer.data(), buffer.size());
    if (count == 0) pipe_.read_end.close();
    if (count <= 0) return false;
    const auto size = static_cast<std::size_t>(count);
    if (size < small_read) {
        resume_ = Clock::now() + std::chrono::milliseconds(1);
    } else if (!std::exchange(is_enlarged_, true)) {
        fcntl(pipe_.read_end.get(), F_SETPIPE_SZ, mib(1).count());
    }
    accept({buffer.data(), size});
    return true;
}

OutputCapture::OutputCapture(const fs::path& file, Bytes limit) : path_(file), limit_(limit) {
    if (!file.empty()) file_ = os::Descriptor::open_to_write(file);
}

void OutputCapture::accept(std::string_view bytes) {
    try {
        if (file_) file_.write_all(bytes.substr(0, (limit_ - size_).count()));
    } catch (const JudgeError& error) {
        throw JudgeError("the output cannot be kept in " + path_.parent_path().string() + ": " +
                         error.what());
    }
    size_ += Bytes(bytes.size());
}

void ErrorCapture::accept(std::string_view bytes) {
    const std::string_view for_head = bytes.substr(0, kept_head - head_.size());
    head_ += for_head;
    tail_ += bytes.substr(for_head.size());
    if (tail_.size() > kept_tail) {
        tail_.erase(0, tail_.size() - kept_tail);
        is_cut_ = true;
    }
}

std::string ErrorCapture::text() const {
    return head_ + (is_cut_ ? "\n[...]\n" : "") + tail_;
}

}  // namespace grader::sandbox
