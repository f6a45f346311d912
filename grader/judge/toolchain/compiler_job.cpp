#include "judge/toolchain/compiler_job.h"

namespace grader::judge {

Job compiler_job(Engine& engine, const Language& language, const Toolchain& toolchain,
                 const SourceSet& sources) {
    Placeholders placeholders = toolchain.placeholders();
    // The leading dot keeps a name from being read as an option.
    placeholders.insert({{"main", {"./" + sources.files.front().name}},
                         {"submitted", {"./" + sources.submitted}},
                         {"macro", {sources.macro}}});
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
            .reuse = Reuse::if_successful};
    for (const SourceSet::File& file : sources.files) {
        job.files.push_back({file.name, engine.store(file.content)});
        if (file.is_compiled) placeholders["sources"].push_back("./" + file.name);
        if (language.keep_sources) {
            job.files.push_back({(fs::path(output_folder) / file.name).string(), job.files.back().content});
        }
    }
    job.command = expand(language.compile, placeholders);
    sources.flags.apply_to(job.command);
    job.environment = expand(language.compile_environment, placeholders);
    return job;
}

std::string compiler_messages(const JobResult& result) {
    return result.output().read(kib(32)) + result.errors;
}

}  // namespace grader::judge
