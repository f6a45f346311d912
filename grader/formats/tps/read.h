#pragma once

#include <functional>

#include "formats/import.h"

namespace grader::formats {

/// Other systems have a problem.json too.
bool is_tps(const fs::path& folder);

/// Reads a task of TPS, the IOI's Task Preparation System: its source, or its export for CMS.
void read_tps(Import& import);

/// Some tasks have a script that prints gen/data. They are read without tests, until `run` gives what it
/// prints. Any other problem stays as it is.
void add_scripted_tps_tests(problem::Problem& problem,
                            const std::function<std::string(const problem::Source&)>& run);

}  // namespace grader::formats
