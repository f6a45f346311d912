#pragma once

#include <string>
#include <vector>

#include "problem/problem.h"

namespace grader::judge {

/// The tests of these subtasks, and those whose name or last part of it matches one of these shell patterns,
/// in test order. "samples" counts as a subtask. Throws InputError for a name or pattern that finds nothing.
std::vector<problem::TestIndex> select_tests(const problem::Problem& problem,
                                             const std::vector<std::string>& subtasks,
                                             const std::vector<std::string>& patterns);

}  // namespace grader::judge
