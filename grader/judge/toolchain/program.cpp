#include "judge/toolchain/program.h"

#include <algorithm>

namespace grader::judge {
namespace {

bool mentions_any(const std::string& text, const std::vector<std::string>& marks) {
    return std::ranges::any_of(marks,
                               [&](const std::string& mark) { return text.find(mark) != std::string::npos; });
}

}  // namespace

Job Program::job(const std::vector<std::string>& arguments, const sandbox::Limits& limits) const {
    // Above the limit, so that endless recursion ends as it does in C. Java takes no more than 1 GiB.
    const Bytes stack = std::min(limits.memory + mib(16), gib(1));
    const Bytes heap = std::max(limits.memory - language->runtime_memory, mib(8));
    Placeholders placeholders = toolchain->placeholders();
    placeholders.insert({{"program", {folder}},
                         {"main", {main_file}},
                         {"entry", {entry_class}},
                         {"memory_mib", {std::to_string(limits.memory.whole_mib())}},
                         {"heap_mib", {std::to_string(heap.whole_mib())}},
                         {"stack_mib", {std::to_string(stack.whole_mib())}},
                         {"stack_kib", {std::to_string(stack.whole_kib())}}});
    // The folder's path holds its content key, so the command itself identifies the program.
    Job job{.command = expand(language->run, placeholders),
            .environment = expand(language->environment, placeholders),
            .identity = toolchain->identity,
            .limits = limits};
    if (needs_runtime()) job.visible = toolchain->visible;
    job.visible.push_back(folder);
    job.command.insert(job.command.end(), arguments.begin(), arguments.end());
    return job;
}

bool Program::needs_runtime() const {
    return !language->run.front().starts_with("{program}");
}

bool Program::reports_out_of_memory(const JobResult& result) const {
    return mentions_any(result.errors, language->out_of_memory);
}

bool Program::reports_crash(const JobResult& result) const {
    return mentions_any(result.errors, language->crash);
}

sandbox::Limits jury_limits() {
    constexpr Duration cpu = std::chrono::seconds(30);
    return {.cpu = cpu, .wall = wall_limit_for(cpu), .memory = gib(2), .output = gib(4), .scratch = mib(256)};
}

}  // namespace grader::judge
