#include "judge/exec/run_verdict.h"

#include <fmt/core.h>

#include <csignal>

#include "os/process.h"
#include "os/text.h"

namespace grader::judge {
namespace {

using sandbox::Stop;

std::string usual_cause(int signal) {
    switch (signal) {
        case SIGSEGV:
        case SIGBUS: return ": an invalid memory access";
        case SIGFPE: return ": an arithmetic fault, such as division by zero";
        case SIGABRT: return ": an abort, a failed assertion or an uncaught exception";
        case SIGILL: return ": an invalid instruction";
        case SIGSYS: return ": a system call of another architecture";
        default: return "";
    }
}

std::string crash(const sandbox::Measurements& measured) {
    if (measured.signal == 0) return fmt::format("ended with exit code {}", measured.exit_code);
    return fmt::format("was killed by signal {} ({}){}", measured.signal, os::signal_name(measured.signal),
                       usual_cause(measured.signal));
}

RunVerdict timeout(const sandbox::Measurements& measured, const sandbox::Limits& limits) {
    if (measured.cpu > limits.cpu || measured.stop == Stop::cpu)
        return {Verdict::TLE, "exceeded the time limit of " + to_string(limits.cpu)};
    return {Verdict::TLE,
            fmt::format("was idle until it exceeded the wall limit: {} of wall time, {} of CPU time",
                        to_string(measured.wall), to_string(measured.cpu))};
}

}  // namespace

RunVerdict run_verdict(const sandbox::Measurements& measured, const sandbox::Limits& limits,
                       bool reported_out_of_memory) {
    const auto over_memory = [&](const std::string& how) {
        return RunVerdict{Verdict::MLE, how + " the memory limit of " + to_string(limits.memory)};
    };
    if (measured.cpu_while_in_bounds > limits.cpu || measured.wall_while_in_bounds > limits.wall)
        return timeout(measured, limits);
    if (measured.memory > limits.memory || measured.stop == Stop::memory) return over_memory("exceeded");
    if (measured.stop == Stop::output)
        return {Verdict::OLE, "exceeded the output limit of " + to_string(limits.output)};
    if (measured.stop == Stop::scratch) {
        return {Verdict::OLE, "exceeded the scratch space of " + to_string(limits.scratch) +
                                  " with the files that it wrote"};
    }
    if (measured.cpu > limits.cpu || measured.stop == Stop::cpu || measured.stop == Stop::wall)
        return timeout(measured, limits);
    if (measured.stop == Stop::request) return {Verdict::JE, "was stopped by the grader"};
    if (!measured.ended_badly()) return {};
    if (measured.refused_allocation > limits.memory) {
        return over_memory("asked for " + to_string(measured.refused_allocation) +
                           " at once, which exceeded");
    }
    if (measured.refused_allocation > Bytes()) {
        return {Verdict::JE, "was refused " + to_string(measured.refused_allocation) +
                                 " by this host, which has less memory than the limit"};
    }
    if (reported_out_of_memory) return over_memory("ran out of memory: it exceeded");
    if (!measured.lacked_shared_memory) return {Verdict::RE, crash(measured)};
    return {Verdict::RE, crash(measured) +
                             "; it seems to need /dev/shm, as Python's multiprocessing does, which isolation "
                             "'landlock' denies and 'namespaces' allows"};
}

std::string describe_failure(const JobResult& result, const sandbox::Limits& limits) {
    const std::string_view said = os::trim(result.errors);
    const std::string reason = run_verdict(result.measured, limits).reason;
    return said.empty() ? reason : reason + ": " + os::excerpt(said, 600);
}

}  // namespace grader::judge
