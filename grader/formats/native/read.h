#pragma once

#include "problem/problem.h"

namespace grader::formats {

/// Reads the package whose problem.yaml, format 1, lies in `root`, an absolute path.
problem::Problem read_native(const fs::path& root);

}  // namespace grader::formats
