#pragma once

#include "problem/problem.h"
#include "problem/yaml.h"

namespace grader::formats {

/// A map from language id to {time, time_factor, memory}.
std::map<std::string, problem::LanguageLimits> read_language_limits(const problem::Yaml& value);

}  // namespace grader::formats
