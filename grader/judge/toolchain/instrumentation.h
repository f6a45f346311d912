#pragma once

// Builds of C and C++ programs that watch themselves. Each is a language of its own, such as
// "cpp+sanitizers", so whatever builds a source can build these.

#include <cstdint>

#include "judge/toolchain/program.h"

namespace grader::judge {

enum class Instrumentation {
    /// AddressSanitizer, UBSan and the standard library's assertions. The first finding aborts the program,
    /// which is a few times slower and larger than usual.
    sanitizers,
    coverage,
};

/// The source with its language changed; nothing when that has no such build.
std::optional<problem::Source> instrumented(const problem::Source& source, Instrumentation instrumentation,
                                            const Languages& languages);

struct SanitizerReport {
    std::string summary;  ///< Such as "a.cpp:7: heap-buffer-overflow".
    std::string text;     ///< With the source's own name, and without the dump of shadow memory.
};

/// Nothing when standard error holds no report.
std::optional<SanitizerReport> sanitizer_report(const Program& program, std::string_view errors);

/// A run of a coverage build leaves this file, which its job must collect.
inline constexpr const char* coverage_file = ".coverage";

/// Sorted numbers, each for a branch that the run took and the rough number of times. They are the same in
/// every run of one program, however the run ended.
std::vector<std::uint32_t> covered_features(const JobResult& result);

/// For Languages.
std::vector<Language> instrumented_variants(const Language& language);

}  // namespace grader::judge
