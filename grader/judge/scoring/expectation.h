#pragma once

#include <string>
#include <vector>

#include "judge/result.h"

namespace grader::judge {

/// Whether the package says that this solution solves the whole problem.
bool is_declared_correct(const problem::Solution& solution, double max_score);

/// Each way in which a result differs from what the package declares for the solution, as words that follow
/// the solution's name. A judge error meets no declaration, and a correct solution must pass the samples too.
std::vector<std::string> unmet_expectations(const problem::Solution& solution,
                                            const SubmissionResult& result);

}  // namespace grader::judge
