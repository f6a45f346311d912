#pragma once

#include <string>
#include <vector>

#include "os/descriptor.h"

namespace grader::authoring {

/// The kinds of task that there is a starter for, the usual one first.
std::vector<std::string> starter_kinds();

/// Whether the folder is new, or holds only hidden files.
bool has_room_for_starter(const fs::path& folder);

/// Writes a small package, all but the tests that its plan generates, and returns the names of its files.
/// Throws InputError, and writes nothing, unless the kind is known and there is room.
std::vector<std::string> write_starter_package(const fs::path& folder, const std::string& kind);

}  // namespace grader::authoring
