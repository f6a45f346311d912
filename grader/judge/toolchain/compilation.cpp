#include "judge/toolchain/compilation.h"

#include <algorithm>

#include "judge/exec/run_verdict.h"
#include "judge/toolchain/source_text.h"
#include "os/file.h"
#include "os/hash.h"

namespace grader::judge {
namespace {

constexpr const char* output_folder = "out";

Job compiler_job(Engine& engine, const Language& language, const SourceSet& sources) {
    const Toolchain& toolchain = engine.toolchain(language);
    Placeholders placeholders = toolchain.placeholders();
    // The leading dot keeps a name from being read as an option.
    placeholders.insert(
        {{"main", {"./" + sources.files.front().name}}, {"submitted", {"./" + sources.submitted}}});
    Job job{.visible = toolchain.visible,
            .identity = toolchain.identity,
            .folders = {output_folder},
            .collect = {output_folder},
            .limits = {.cpu = language.compile_time,
                       .wall = wall_limit_for(language.compile_time),
                       .memory = language.compile_memory,
                       .output = mib(512),
                       .scratch = mib(512),
                       .tasks = 256},
            .reuse = Reuse::if_exited};
    for (const SourceSet::File& file : sources.files) {
        job.files.push_back({file.name, engine.store(file.content)});
        if (file.is_compiled) placeholders["sources"].push_back("./" + file.name);
        if (language.keep_sources) {
            job.files.push_back({(fs::path(output_folder) / file.name).string(), job.files.back().content});
        }
    }
    job.command = expand(language.compile, placeholders);
    job.environment = expand(language.compile_environment, placeholders);
    return job;
}

/// GCC precompiles a header that it is given in place of a source, here with the very flags of its users.
std::optional<JobResult> precompile_header(Engine& engine, const Language& language,
                                           const std::stop_token& stop) {
    const SourceSet header{
        .files = {{"out/prelude.hpp", "#include <" + language.precompiled_header + ">\n", true}}};
    Job job = compiler_job(engine, language, header);
    const auto output_flag = std::ranges::find(job.command, "-o");
    if (job.command.end() - output_flag < 2) return std::nullopt;
    output_flag[1] = "out/prelude.hpp.gch";
    job.command.emplace_back("-c");
    JobResult result = engine.executor().run(job, stop);
    return result.succeeded() ? std::optional(std::move(result)) : std::nullopt;
}

/// Only a success counts, so that every error message comes from the plain command.
std::optional<JobResult> compile_with_header(Engine& engine, const Language& language,
                                             const SourceSet& sources, const Job& plain,
                                             const std::stop_token& stop) {
    const bool is_worth_it = engine.cache().is_persistent() && !language.precompiled_header.empty();
    const bool means_the_same = std::ranges::all_of(sources.files, [&](const SourceSet::File& file) {
        return !file.is_compiled || starts_by_including(file.content, language.precompiled_header);
    });
    if (!is_worth_it || !means_the_same) return std::nullopt;
    if (std::optional<JobResult> cached = engine.executor().find(plain)) return cached;
    const std::optional<JobResult> header = precompile_header(engine, language, stop);
    if (!header) return std::nullopt;

    Job job = plain;
    job.key = content_key(plain);
    job.reuse = Reuse::if_successful;
    job.visible.push_back(header->collected_folder() / output_folder);
    job.command.insert(job.command.end(), {"-include", job.visible.back() / "prelude.hpp"});
    JobResult result = engine.executor().run(job, stop);
    // A compiler that broke a limit would only break it again.
    if (result.exited() && !result.succeeded()) return std::nullopt;
    return result;
}

JobResult run_compiler(Engine& engine, const Language& language, const SourceSet& sources, Job job,
                       const std::stop_token& stop) {
    std::optional<JobResult> result = compile_with_header(engine, language, sources, job, stop);
    if (!result) result = engine.executor().run(job, stop);
    for (const Language::Retry& retry : language.retries) {
        if (result->succeeded() || retry.after.empty() ||
            result->errors.find(retry.after) == std::string::npos)
            continue;
        for (const std::string& flag : retry.remove) std::erase(job.command, flag);
        job.command.insert(job.command.end(), retry.add.begin(), retry.add.end());
        result = engine.executor().run(job, stop);
    }
    return std::move(*result);
}

/// For what needs no compiler: the files themselves become the cache entry.
Cache::Lease keep_as_they_are(Cache& cache, const SourceSet& sources) {
    std::vector<std::string> parts;
    for (const SourceSet::File& file : sources.files)
        parts.insert(parts.end(), {file.name, os::hash_bytes(file.content)});
    const std::string key = os::hash_parts(parts);
    if (Cache::Lease entry = cache.find(key)) return entry;
    const Cache::Lease draft = cache.temporary();
    const fs::path folder = *draft / "files" / output_folder;
    for (const SourceSet::File& file : sources.files) os::write_file(folder / file.name, file.content);
    // Whatever the umask: the program may run under another user id.
    constexpr auto for_all = static_cast<fs::perms>(0755);
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(*draft))
        fs::permissions(entry, for_all);
    return cache.publish(key, draft);
}

}  // namespace

Compilation compile(Engine& engine, const Language& language, const SourceSet& sources,
                    const std::stop_token& stop) {
    Program program{.language = &language,
                    .toolchain = &engine.toolchain(language),
                    .main_file = sources.files.front().name,
                    .entry_class = sources.entry_class};
    Compilation compilation;
    if (language.compile.empty()) {
        program.entry = keep_as_they_are(engine.cache(), sources);
    } else {
        const Job job = compiler_job(engine, language, sources);
        const JobResult result = run_compiler(engine, language, sources, job, stop);
        compilation.messages = result.output().read(kib(32)) + result.errors;
        compilation.hit_limit = result.measured.stop != sandbox::Stop::none;
        if (!result.exited())
            compilation.messages += "the compiler " + run_verdict(result.measured, job.limits).reason + "\n";
        if (!result.succeeded()) return compilation;
        program.entry = result.folder;
    }
    program.folder = *program.entry / "files" / output_folder;
    if (!program.needs_runtime() && !fs::exists(program.job({}, {}).command.front())) {
        compilation.messages += "the compiler made no program from this source\n";
        return compilation;
    }
    compilation.program = std::move(program);
    return compilation;
}

}  // namespace grader::judge
