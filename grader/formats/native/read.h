#pragma once

#include "formats/import.h"

namespace grader::formats {

/// Reads the package whose problem.yaml, format 1, lies in `root`, an absolute path.
problem::Problem read_native(const fs::path& root);
void read_native(Import& import);

/// Kattis has a problem.yaml too. Ours has keys such as format and subtasks.
bool is_native(const fs::path& folder);

}  // namespace grader::formats
