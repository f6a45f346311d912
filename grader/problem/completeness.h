#pragma once

#include <vector>

#include "os/error.h"
#include "problem/problem.h"

namespace grader::problem {

/// What stands in the way of grading: subtasks without tests and tests without their files.
/// Readers let these pass, because generating and validating must work on an unfinished package.
std::vector<Diagnostic> missing_data(const Problem& problem);

}  // namespace grader::problem
