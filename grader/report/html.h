#pragma once

// Pages in one file, with no script and nothing to fetch.

#include <string>
#include <vector>

#include "authoring/validate/validate.h"

namespace grader::report {

std::string validation_page(const authoring::Validation& validation);
/// For several submissions, a scoreboard.
std::string grading_page(const std::string& problem, const std::vector<judge::SubmissionResult>& results);

}  // namespace grader::report
