#pragma once

#include "formats/import.h"

namespace grader::formats {

/// The keys samples and subtasks.
void read_tests(const problem::Yaml& document, Import& import);

/// The key test_settings.
void read_test_settings(const problem::Yaml& settings, problem::Problem& problem);

/// A name that can stand for a file.
std::string plain_name(const problem::Yaml& value);

}  // namespace grader::formats
