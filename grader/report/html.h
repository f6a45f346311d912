#pragma once

#include <string>
#include <vector>

#include "judge/result.h"

namespace grader::report {

/// For several submissions, a scoreboard.
std::string grading_page(const std::string& problem, const std::vector<judge::SubmissionResult>& results);

}  // namespace grader::report
