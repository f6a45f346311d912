#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "judge/exec/executor.h"
#include "judge/toolchain/program.h"
#include "judge/toolchain/source_set.h"

namespace grader::judge {

struct EngineOptions {
    int jobs = 0;  ///< How many programs run at once; 0 for one on each processor.
    CacheOptions cache;
    sandbox::Options sandbox;
    std::vector<fs::path> language_files = Languages::usual_files();
};

struct Build {
    std::optional<Program> program;  ///< Nothing after a compilation error.
    std::string language;
    std::string compiler_output;
};

/// All that is needed to build and run programs on this host, for any problem. Safe for many threads.
class Engine {
public:
    explicit Engine(const EngineOptions& options);

    [[nodiscard]] Executor& executor() { return executor_; }
    [[nodiscard]] Cache& cache() { return cache_; }
    [[nodiscard]] const Languages& languages() const { return languages_; }

    /// Throws JudgeError, with the fix, when it is missing.
    const Toolchain& toolchain(const Language& language);

    /// Compiles, or finds in the cache. A fault of the source gives a Build without a program; a missing or
    /// broken toolchain throws JudgeError, and an unknown language InputError.
    Build build(const problem::Source& source, const problem::JuryMain* jury_main = nullptr,
                const std::stop_token& stop = {});

    /// For a package's own programs, where a compilation error is a JudgeError too.
    Program build_or_throw(const problem::Source& source, const std::stop_token& stop = {});

    /// Builds and runs the language's hello program under these limits. Throws JudgeError if that fails.
    void require_working(const Language& language, const sandbox::Limits& limits,
                         const std::stop_token& stop = {});

    /// A temporary file with this content.
    Blob store(std::string_view bytes);

private:
    Build build_as(const problem::Source& source, const Language& language,
                   const problem::JuryMain* jury_main, const std::stop_token& stop);
    Program build_hello(const Language& language, const std::stop_token& stop);

    Languages languages_;
    Cache cache_;
    Executor executor_;
    std::mutex toolchains_mutex_;
    std::map<std::string, Toolchain> toolchains_;
};

}  // namespace grader::judge
