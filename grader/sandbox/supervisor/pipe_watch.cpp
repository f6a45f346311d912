#include "sandbox/supervisor/pipe_watch.h"

#include <sys/stat.h>
#include <sys/syscall.h>

#include <ctime>

#include "os/error.h"
#include "os/file.h"
#include "os/text.h"
#include "sandbox/supervisor/sampler.h"

namespace grader::sandbox {
namespace {

bool is_poll(long call, std::uint64_t first_argument, std::uint64_t second_argument) {
    switch (call) {
#ifdef SYS_poll
        case SYS_poll: return second_argument > 0;
        case SYS_select: return first_argument > 0;
        case SYS_epoll_wait: return true;
#endif
        // With no descriptor these are a way to sleep.
        case SYS_ppoll: return second_argument > 0;
        case SYS_pselect6: return first_argument > 0;
        case SYS_epoll_pwait:
        case SYS_epoll_pwait2:
        case SYS_splice:
        case SYS_sendfile:
        // What a poll becomes after the process was stopped or frozen.
        case SYS_restart_syscall: return true;
        default: return false;
    }
}

}  // namespace

PipeWatch::PipeWatch(const std::vector<os::Descriptor>& ends) {
    for (std::size_t index = 0; index < ends.size(); ++index) {
        struct stat pipe{};
        os::check(fstat(ends[index].get(), &pipe), "inspect a pipe");
        peer_by_pipe_[pipe.st_ino] = index / 2;
    }
}

protocol::Activity PipeWatch::look(const std::vector<Descendant>& processes) {
    processes_.clear();
    for (const Descendant& process : processes) processes_.push_back(process.id);
    protocol::Activity activity{.progress = last_progress_ = progress()};
    bool is_blocked = true;
    for (const Descendant& process : processes) {
        for (const fs::path& thread : process.threads)
            is_blocked = is_blocked && add_thread(thread, activity);
    }
    was_running_ = !is_blocked;
    was_waiting_ = is_blocked && activity.waits();
    return was_waiting_ ? activity : protocol::Activity{};
}

bool PipeWatch::add_thread(const fs::path& thread, protocol::Activity& activity) const {
    // "running", or the call's number and then its arguments in hexadecimal.
    const std::vector<std::string> call = os::split(os::try_read_file(thread / "syscall").value_or(""));
    if (call.empty()) {
        // The host forbids the look, so any wait but a plain sleep may be for the pipes.
        activity.polls |=
            os::try_read_file(thread / "wchan").value_or("sleep").find("sleep") == std::string::npos;
        return !is_runnable(thread);
    }
    if (call.size() < 3) return false;
    const long number = std::stol(call[0]);
    const std::uint64_t first = std::stoull(call[1], nullptr, 16);
    activity.polls |= is_poll(number, first, std::stoull(call[2], nullptr, 16));
    const bool reads = number == SYS_read || number == SYS_readv;
    struct stat file{};
    if ((reads || number == SYS_write || number == SYS_writev) &&
        stat((thread / "fd" / std::to_string(first)).c_str(), &file) == 0 && S_ISFIFO(file.st_mode) &&
        peer_by_pipe_.contains(file.st_ino)) {
        (reads ? activity.reads : activity.writes).push_back(peer_by_pipe_.at(file.st_ino));
    }
    return true;
}

std::int64_t PipeWatch::progress() const {
    std::int64_t nanoseconds = 0;
    for (const pid_t process : processes_) {
        clockid_t clock = 0;
        timespec spent{};
        if (clock_getcpuclockid(process, &clock) == 0 && clock_gettime(clock, &spent) == 0)
            nanoseconds += (spent.tv_sec * 1'000'000'000) + spent.tv_nsec;
    }
    return nanoseconds;
}

}  // namespace grader::sandbox
