#include "sandbox/supervisor/run.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "os/error.h"
#include "sandbox/protocol.h"
#include "sandbox/supervisor/file_transfer.h"
#include "sandbox/supervisor/memory_faults.h"

namespace grader::sandbox {
namespace {

using namespace std::chrono_literals;

/// A run that takes this many wall limits, for want of a processor, says nothing about the program.
constexpr int overload_factor = 10;

Duration to_duration(const timeval& time) {
    return std::chrono::seconds(time.tv_sec) + Duration(time.tv_usec);
}

Duration since(Clock::time_point then) {
    return std::chrono::duration_cast<Duration>(Clock::now() - then);
}

/// The cgroup is also charged for scratch files, page tables and pipes, none of which is held against the
/// program, so its cap lies above the limit. Verdicts come from resident memory, with or without it.
Bytes cgroup_cap(const Limits& limits) {
    return limits.memory + Bytes(limits.memory.count() / 32) + limits.scratch + mib(48);
}

}  // namespace

Run::Run(const Request& request, os::Channel::Message& order, const Confinement& confinement,
         const os::Channel& grader, const os::Descriptor& child_signals)
    : request_(request),
      order_(order),
      confinement_(confinement),
      grader_(grader),
      child_signals_(child_signals),
      output_(request.output, request.limits.output),
      sampler_(request.limits.memory) {}

Run::~Run() {
    kill_descendants(program_.id, [](pid_t, int, const rusage&) {});
}

Outcome Run::to_the_end() {
    start();
    while (!has_ended_ && measured_.stop == Stop::none) {
        wait_for_events();
        if (output_.size() > request_.limits.output) stop_for(Stop::output);
        if (!has_ended_ && since(last_check_) >= check_interval()) check_limits();
    }
    if (!has_ended_) measured_.wall = since(program_.start);
    kill_descendants(program_.id, std::bind_front(&Run::note_reaped, this));
    while (output_.pump() || errors_.pump()) {
    }
    measure();
    return {measured_, errors_.text()};
}

void Run::start() {
    os::Descriptor input;
    os::Descriptor output = output_.take_write_end();
    const os::Descriptor errors = errors_.take_write_end();
    if (order_.kind != protocol::run) {
        input = std::move(order_.descriptors.at(protocol::input));
        output = std::move(order_.descriptors.at(protocol::output));
    } else if (!order_.descriptors.empty()) {
        input = std::move(order_.descriptors.front());
    } else if (request_.input.empty()) {
        input = os::Descriptor::open_to_read("/dev/null");
    } else {
        // A copy in memory: the test cannot be changed or named through it, and no disk slows the run.
        input = os::sealed_copy(os::Descriptor::open_to_read(request_.input));
    }
    confinement_.cgroup.cap_memory(cgroup_cap(request_.limits));
    counters_at_start_ = confinement_.cgroup.counters();
    program_ = launch(request_, confinement_, {input.get(), output.get(), errors.get()});
    gatekeeper_.emplace(std::move(program_.listener), program_.id, request_.limits.tasks);
    last_check_ = program_.start;
}

Duration Run::check_interval() const {
    return peer_has_ended_ && !measured_.told_peer_ended ? 1ms : 10ms;
}

void Run::wait_for_events() {
    const Clock::time_point now = Clock::now();
    Clock::time_point deadline = last_check_ + check_interval();
    for (const Clock::time_point resume : {output_.resume(), errors_.resume()}) {
        if (resume > now) deadline = std::min(deadline, resume);
    }
    const timespec timeout{0, std::max<Clock::duration>(deadline - now, 0ns) / 1ns};
    std::array<pollfd, 5> events{{{child_signals_.get(), POLLIN, 0},
                                  {output_.descriptor(now), POLLIN, 0},
                                  {errors_.descriptor(now), POLLIN, 0},
                                  {gatekeeper_->descriptor(), POLLIN, 0},
                                  {grader_.descriptor(), POLLIN, 0}}};
    os::check(TEMP_FAILURE_RETRY(ppoll(events.data(), events.size(), &timeout, nullptr)),
              "watch the program");
    const auto& [children, output, errors, referred, grader] = events;
    if (children.revents != 0) {
        signalfd_siginfo signal{};
        os::check(read(child_signals_.get(), &signal, sizeof signal), "read a signal");
        reap_ended(std::bind_front(&Run::note_reaped, this));
    }
    if (output.revents != 0) output_.pump();
    if (errors.revents != 0) errors_.pump();
    if ((referred.revents & POLLIN) != 0) {
        gatekeeper_->answer_one();
    } else if (referred.revents != 0) {
        gatekeeper_->close();
    }
    if (grader.revents != 0) hear_grader();
}

void Run::hear_grader() {
    const std::optional<os::Channel::Message> message = grader_.receive();
    if (message && message->kind == protocol::peer_ended) {
        peer_has_ended_ = true;
    } else if (!has_ended_) {
        stop_for(Stop::request);
    }
}

void Run::note_reaped(pid_t id, int status, const rusage& usage) {
    reaped_cpu_ += to_duration(usage.ru_utime) + to_duration(usage.ru_stime);
    measured_.memory = std::max(measured_.memory, kib(static_cast<std::uint64_t>(usage.ru_maxrss)));
    if (id != program_.id || has_ended_) return;
    has_ended_ = true;
    // Fixed here, so that no time spent cleaning up is ever the program's.
    if (measured_.stop == Stop::none) measured_.wall = since(program_.start);
    measured_.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    measured_.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

void Run::stop_for(Stop reason) {
    if (measured_.stop == Stop::none) measured_.stop = reason;
}

Duration Run::cpu() const {
    const Duration in_cgroup = confinement_.cgroup.cpu() - counters_at_start_.cpu;
    return std::max(std::max({reaped_cpu_, sampler_.cpu(), in_cgroup}) - program_.set_up_cpu, Duration());
}

void Run::check_limits() {
    const Duration interval = since(last_check_);
    last_check_ = Clock::now();
    sampler_.sample(interval, reaped_cpu_);
    if (order_.kind == protocol::run_interactor) serve_as_interactor(interval);
    const Limits& limits = request_.limits;
    if (std::max(sampler_.memory(), measured_.memory) > limits.memory) stop_for(Stop::memory);
    if (confinement_.workspace.used() > limits.scratch) stop_for(Stop::scratch);
    if (cpu() > limits.cpu) stop_for(Stop::cpu);
    if (is_past_wall_limit()) stop_for(Stop::wall);
}

bool Run::is_past_wall_limit() {
    const Duration limit = request_.limits.wall;
    if (since(program_.start) <= limit) return false;
    eventfd_t busy = 0;
    if (order_.kind == protocol::run_contestant &&
        eventfd_read(order_.descriptors.at(protocol::busy_time).get(), &busy) == 0) {
        interactor_time_ += Duration(busy);
    }
    const Duration elapsed = since(program_.start) - interactor_time_;
    const Duration without_processor = std::max(sampler_.runnable() - cpu(), Duration());
    if (elapsed - without_processor > limit) {
        // The monitor may itself have been held up while the program finished.
        reap_ended(std::bind_front(&Run::note_reaped, this));
        return !has_ended_;
    }
    if (elapsed > limit * overload_factor) throw JudgeError("the host is too busy to time this run");
    return false;
}

void Run::serve_as_interactor(Duration since_last_check) {
    os::Descriptor& held_input = order_.descriptors.at(protocol::held_input);
    int unread = 0;
    if (held_input) os::check(ioctl(held_input.get(), FIONREAD, &unread), "inspect a pipe");
    const bool is_busy = any_thread_is_busy();
    if (is_busy) {
        eventfd_write(order_.descriptors.at(protocol::busy_time).get(),
                      static_cast<eventfd_t>(since_last_check.count()));
    }
    // Only an interactor that has weighed all that the contestant wrote learns that no more will come.
    idle_checks_ = peer_has_ended_ && unread == 0 && !is_busy ? idle_checks_ + 1 : 0;
    if (idle_checks_ >= 2 && held_input) {
        reap_ended(std::bind_front(&Run::note_reaped, this));
        measured_.told_peer_ended = !has_ended_;
        held_input.close();
    }
}

void Run::measure() {
    const Limits& limits = request_.limits;
    measured_.cpu = cpu();
    measured_.memory = std::max(measured_.memory, sampler_.memory());
    measured_.refused_allocation = gatekeeper_->refused_allocation();
    explain_death();

    const Workspace& workspace = confinement_.workspace;
    if (measured_.signal == SIGXFSZ || workspace.used() > limits.scratch) stop_for(Stop::scratch);
    if (measured_.stop != Stop::scratch) workspace.vouch();
    measured_.output = output_.size();
    if (measured_.stop == Stop::none) {
        measured_.output += collect_files(request_, workspace.folder(), limits.output - output_.size());
    }
    if (measured_.output > limits.output) stop_for(Stop::output);
}

void Run::explain_death() {
    const Cgroup::Counters counters = confinement_.cgroup.counters();
    const bool is_over_limit = measured_.memory > request_.limits.memory;
    if (counters.kills > counters_at_start_.kills) {
        if (counters.cap_hits == counters_at_start_.cap_hits && !is_over_limit) {
            throw JudgeError("the host ran out of memory while the program was within its limit");
        }
        measured_.stop = Stop::memory;
    }
    if (measured_.stop != Stop::none || is_over_limit) return;
    if (measured_.signal == SIGKILL && host_ran_out_of_memory()) {
        throw JudgeError("the program was killed while the host was out of memory");
    }
    if (measured_.signal == SIGSEGV && request_.command.front().starts_with('/')) {
        const Bytes segment = largest_segment(request_.command.front());
        if (host_refuses(segment)) measured_.refused_allocation = segment;
    }
}

}  // namespace grader::sandbox
