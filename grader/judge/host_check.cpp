#include "judge/host_check.h"

#include "judge/exec/parallel.h"
#include "os/error.h"

namespace grader::judge {

HostCheck check_host(Engine& engine, const std::stop_token& stop) {
    const std::vector<Language>& languages = engine.languages().all();
    HostCheck host{engine.executor().protections(), engine.executor().jobs(),
                   engine.cache().is_persistent() ? engine.cache().folder() : fs::path(),
                   std::vector<LanguageCheck>(languages.size())};
    for_each_in_parallel(languages.size(), host.jobs, [&](std::size_t index) {
        const Language& language = languages[index];
        LanguageCheck& check = host.languages[index] = {language.id, language.name};
        try {
            check.tool = engine.toolchain(language).tool;
            engine.prove_working(language, stop);
            check.version = engine.describe(language, stop);
        } catch (const JudgeError& error) {
            check.fault = error.what();
        }
    });
    return host;
}

}  // namespace grader::judge
