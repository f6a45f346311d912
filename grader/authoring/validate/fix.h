#pragma once

#include "problem/problem.h"

namespace grader::authoring {

struct FixedFile {
    std::string file;  ///< Relative to the package.
    std::string had;   ///< Such as "a BOM and CRLF".
};

/// Rewrites the package's test files as plain UTF-8 with LF, each all at once. Throws InputError, before any
/// change, when the package says that its tests are bytes.
std::vector<FixedFile> fix_test_files(const problem::Problem& problem);

}  // namespace grader::authoring
