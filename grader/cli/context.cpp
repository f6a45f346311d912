#include "cli/context.h"

#include "formats/complete.h"
#include "judge/test_files.h"
#include "os/error.h"
#include "os/text.h"

namespace grader::cli {
namespace {

constexpr int most_jobs = 1024;

}  // namespace

fs::path Context::package_path() const {
    return settings_.package.empty() ? formats::find_package(fs::current_path())
                                     : fs::path(settings_.package);
}

problem::Problem& Context::problem(const formats::GivenLimits& limits, Completion completion) {
    if (problem_) return *problem_;
    problem::Problem problem = formats::open_package(package_path(), limits);
    if (problem.format != "native" && completion == Completion::here) {
        formats::complete(problem, engine(), stop(),
                          [&](const std::string& step) { console_.progress(step); });
    }
    if (const auto note = judge::note_on_test_files(problem)) problem.notes.push_back(*note);
    for (const std::string& note : problem.notes) console_.note("grader: " + note);
    return problem_.emplace(std::move(problem));
}

judge::EngineOptions Context::engine_options() const {
    if (settings_.jobs > most_jobs) {
        throw InputError("", 0, "--jobs is more than " + std::to_string(most_jobs),
                         "use at most one for each processor");
    }
    judge::EngineOptions options{
        .jobs = settings_.jobs,
        .cache = {.enabled = !settings_.no_cache},
        .sandbox = {.allow_none = settings_.unsafe_no_sandbox, .cgroup = settings_.cgroup}};
    if (!settings_.cache_limit.empty())
        options.cache.limit = bytes_option("--cache-limit", settings_.cache_limit);
    if (!settings_.languages.empty()) options.language_files.emplace_back(settings_.languages);
    if (!settings_.isolation.empty()) {
        options.sandbox.isolation = sandbox::parse_isolation(settings_.isolation);
        if (!options.sandbox.isolation) {
            throw InputError("", 0, "unknown isolation '" + settings_.isolation + "'",
                             "write namespaces, landlock or none");
        }
    }
    return options;
}

judge::Engine& Context::engine() {
    if (engine_) return *engine_;
    engine_.emplace(engine_options());
    const sandbox::Protections& protections = engine_->executor().protections();
    if (protections.isolation == sandbox::Isolation::none) {
        console_.note("grader: there is no sandbox: programs can read and change all that you can");
    } else if (protections.isolation == sandbox::Isolation::landlock && settings_.isolation.empty()) {
        console_.note("grader: using isolation 'landlock', since " + protections.shortfalls.front().cause +
                      " ('grader doctor' has the fix)");
    }
    return *engine_;
}

Duration duration_option(const std::string& name, const std::string& text) {
    if (const auto value = parse_duration(os::parse_real(text) ? text + "s" : text)) return *value;
    throw InputError("", 0, name + " must be a time from 1 ms to a day, not '" + text + "'",
                     "write it like 2s or 500ms");
}

Bytes bytes_option(const std::string& name, const std::string& text) {
    if (const auto value = parse_bytes(os::parse_real(text) ? text + "MiB" : text)) return *value;
    throw InputError("", 0, name + " must be a size from 1 B to 1024 GiB, not '" + text + "'",
                     "write it like 256MiB or 1GiB");
}

}  // namespace grader::cli
