#pragma once

#include <optional>

#include "os/channel.h"
#include "sandbox/supervisor/capture.h"
#include "sandbox/supervisor/gatekeeper.h"
#include "sandbox/supervisor/launch.h"
#include "sandbox/supervisor/sampler.h"

namespace grader::sandbox {

/// One run, from its launch to its measurements. No process of it survives this object.
class Run {
public:
    /// `order` is the grader's message; `child_signals` is a signalfd for SIGCHLD.
    Run(const Request& request, os::Channel::Message& order, const Confinement& confinement,
        const os::Channel& grader, const os::Descriptor& child_signals);
    Run(const Run&) = delete;
    Run& operator=(const Run&) = delete;
    ~Run();

    Outcome to_the_end();

private:
    void start();
    void wait_for_events();
    void hear_grader();
    void note_reaped(pid_t id, int status, const rusage& usage);
    void check_limits();
    bool is_past_wall_limit();
    void serve_as_interactor(Duration since_last_check);
    void stop_for(Stop reason);
    [[nodiscard]] Duration cpu() const;
    [[nodiscard]] Duration check_interval() const;
    void measure();
    void explain_death();

    const Request& request_;
    os::Channel::Message& order_;
    const Confinement& confinement_;
    const os::Channel& grader_;
    const os::Descriptor& child_signals_;

    OutputCapture output_;
    ErrorCapture errors_;
    Sampler sampler_;
    Launched program_;
    std::optional<Gatekeeper> gatekeeper_;
    Cgroup::Counters counters_at_start_;

    Measurements measured_;
    bool has_ended_ = false;
    Duration reaped_cpu_{};
    Clock::time_point last_check_;
    Duration interactor_time_{};  ///< For a contestant: how long the interactor was at work.
    bool peer_has_ended_ = false;
    int idle_checks_ = 0;
};

}  // namespace grader::sandbox
