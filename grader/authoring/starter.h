#pragma once

#include <string>
#include <vector>

#include "os/descriptor.h"

namespace grader::authoring {

/// Writes a small package, all but the tests that its plan generates, and returns the names of its files.
/// Throws InputError, and writes nothing, unless the folder is new or holds only hidden files.
std::vector<std::string> write_starter_package(const fs::path& folder);

}  // namespace grader::authoring
