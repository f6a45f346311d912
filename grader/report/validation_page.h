#pragma once

#include "report/validation_report.h"

namespace grader::report {

std::string validation_html(const authoring::Validation& validation);
std::string validation_html(const std::string& contest, const std::vector<ValidatedProblem>& problems);

}  // namespace grader::report
