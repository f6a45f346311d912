#include "judge/engine.h"

#include <algorithm>

#include "judge/exec/run_verdict.h"
#include "judge/toolchain/compilation.h"
#include "os/error.h"
#include "os/file.h"
#include "os/process.h"
#include "os/text.h"

namespace grader::judge {

Engine::Engine(const EngineOptions& options)
    : languages_(options.language_files),
      cache_(options.cache),
      executor_(cache_, options.sandbox, options.jobs > 0 ? options.jobs : os::usable_processors()) {}

const Toolchain& Engine::toolchain(const Language& language) {
    const std::scoped_lock lock(toolchains_mutex_);
    if (!toolchains_.contains(language.id))
        toolchains_.emplace(language.id, locate_toolchain(language, cache_));
    return toolchains_.at(language.id);
}

Blob Engine::store(std::string_view bytes) {
    const Cache::Lease file = cache_.temporary();
    os::Descriptor::open_to_write(*file).write_all(bytes);
    return Blob(*file, file);
}

Build Engine::build(const problem::Source& source, const problem::JuryMain* jury_main,
                    const std::stop_token& stop) {
    const Language& language = languages_.of(source);
    Build build = build_as(source, language, jury_main, stop);
    if (build.program || !source.language.empty() || jury_main != nullptr) return build;
    // A.C is C to someone whose keyboard was on capitals, and C++ to GCC.
    const std::string extension = source.main_file().extension();
    for (const Language& other : languages_.all()) {
        if (extension != os::lower_case(extension) && std::ranges::count(other.extensions, extension) > 0) {
            return build_as(source, other, nullptr, stop);
        }
    }
    return build;
}

Build Engine::build_as(const problem::Source& source, const Language& language,
                       const problem::JuryMain* jury_main, const std::stop_token& stop) {
    try {
        const SourceSet sources = arrange_sources(source, language, jury_main);
        Compilation compilation = compile(*this, language, sources, stop);
        // Before the source is blamed, the toolchain must show that it can build anything at all.
        if (!compilation.program && !compilation.hit_limit && !language.hello.empty())
            build_hello(language, stop);
        if (compilation.program) compilation.program->name = source.name;
        const std::string shown_name = source.main_file().filename();
        return {std::move(compilation.program), language.id,
                os::printable(os::replace_all(compilation.messages, "./" + sources.submitted, shown_name))};
    } catch (const Unbuildable& error) {
        return {std::nullopt, language.id, os::printable(error.what())};
    }
}

Program Engine::build_or_throw(const problem::Source& source, const std::stop_token& stop) {
    Build built = build(source, nullptr, stop);
    if (!built.program) throw JudgeError(source.name + " does not compile:\n" + built.compiler_output);
    return std::move(*built.program);
}

Program Engine::build_hello(const Language& language, const std::stop_token& stop) {
    const Blob text = store(language.hello);
    Compilation hello =
        compile(*this, language, arrange_sources(problem::lone_source(text.path()), language, nullptr), stop);
    if (!hello.program) {
        throw JudgeError(language.name + " is not set up on this host: " + toolchain(language).tool.string() +
                         " cannot build the smallest program:\n" + os::printable(os::trim(hello.messages)) +
                         "\n  fix: apt-get install " + language.install + ", or correct '" + language.id +
                         "' in languages.yaml");
    }
    return std::move(*hello.program);
}

void Engine::require_working(const Language& language, const sandbox::Limits& limits,
                             const std::stop_token& stop) {
    if (language.hello.empty()) {
        toolchain(language);
        return;
    }
    const Program hello = build_hello(language, stop);
    Job job = hello.job({}, limits);
    job.reuse = Reuse::if_successful;
    const JobResult result = executor_.run(job, stop);
    if (!result.succeeded()) {
        throw JudgeError(language.name + " cannot run the smallest program in the sandbox with " +
                         to_string(limits.memory) + ": " + describe_failure(result, limits) +
                         "\n  fix: raise the limits, or correct '" + language.id + "' in languages.yaml");
    }
}

}  // namespace grader::judge
