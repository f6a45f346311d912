#include "judge/toolchain/host_trouble.h"

#include <algorithm>
#include <array>
#include <csignal>

#include "judge/checking/standalone_verdict.h"
#include "judge/toolchain/compiler_job.h"
#include "os/process.h"
#include "os/text.h"

namespace grader::judge {
namespace {

/// How compilers, their drivers and the C library say that a resource was refused or a helper was killed.
constexpr auto signs = std::to_array<std::string_view>({"No space left on device",
                                                        "Disk quota exceeded",
                                                        "Input/output error",
                                                        "Stale file handle",
                                                        "Too many open files",
                                                        "Resource temporarily unavailable",
                                                        "Cannot allocate memory",
                                                        "out of memory allocating",
                                                        "memory exhausted",
                                                        "signal terminated program",
                                                        "Killed (program",
                                                        "terminated with signal 9",
                                                        "terminated with signal 15",
                                                        "unable to execute command: Killed",
                                                        "signal: killed",
                                                        "signal: 9",
                                                        "unable to create native thread",
                                                        "insufficient memory for the Java",
                                                        "failed to create new OS thread",
                                                        "Cannot fork",
                                                        "error while loading shared libraries"});

/// Compilers quote the source, and #error and static_assert print what it tells them to.
bool may_be_quoted(std::string_view sign, const SourceSet& sources) {
    return std::ranges::any_of(sources.files, [&](const SourceSet::File& file) {
        return grader_verdict::has_every_word(os::lower_case(file.content), os::lower_case(sign));
    });
}

/// As "./a.cpp:3:14: error: ...". GCC and Clang call what the host did to them a "fatal error".
bool finds_fault_with_source(const std::string& line) {
    const std::vector<std::string> parts = os::split(line, ":");
    return line.starts_with("./") && parts.size() > 4 && os::parse_integer(parts[1]) &&
           os::parse_integer(parts[2]) && parts[3] == " error";
}

}  // namespace

std::optional<std::string> host_trouble(const JobResult& failed, const sandbox::Limits& limits,
                                        const SourceSet& sources) {
    const sandbox::Measurements& measured = failed.measured;
    if (measured.stop != sandbox::Stop::none || measured.refused_allocation > limits.memory)
        return std::nullopt;
    if (std::ranges::count(std::array{SIGKILL, SIGTERM, SIGINT, SIGHUP}, measured.signal) > 0)
        return "it was killed by " + os::signal_name(measured.signal);
    // A huge initialised array fills the compiler's own scratch space.
    if (measured.scratch + measured.scratch > limits.scratch) return std::nullopt;
    const std::string messages = compiler_messages(failed);
    if (std::ranges::any_of(os::lines_of(messages), finds_fault_with_source)) return std::nullopt;
    const std::string lower_case = os::lower_case(messages);
    for (const std::string_view sign : signs) {
        const std::size_t at = lower_case.find(os::lower_case(sign));
        if (at == std::string::npos || may_be_quoted(sign, sources)) continue;
        const std::size_t line = messages.rfind('\n', at) + 1;
        return os::excerpt(messages.substr(line, messages.find('\n', at) - line), 300);
    }
    return std::nullopt;
}

}  // namespace grader::judge
