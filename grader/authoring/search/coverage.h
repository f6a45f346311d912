#pragma once

// Which branches a C or C++ solution takes, as told by a copy that is built to count them.

#include "authoring/package_runner.h"
#include "authoring/search/input_pool.h"

namespace grader::authoring {

/// Nothing for another language, in a conversation, or when the compiler cannot count.
std::optional<judge::Program> build_with_coverage(PackageRunner& runner, const problem::Source& source);

std::vector<Feature> coverage_of(PackageRunner& runner, const judge::Program& program,
                                 const judge::TestCase& test);

}  // namespace grader::authoring
