#pragma once

#include "problem/problem.h"

namespace grader::formats {

/// The nearest folder at or above `start` that holds a problem.yaml. Throws InputError when there is none.
fs::path find_package(const fs::path& start);

/// Reads a package into the model. Throws InputError when it cannot be read.
problem::Problem open_package(const fs::path& path);

}  // namespace grader::formats
