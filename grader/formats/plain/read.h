#pragma once

#include "formats/import.h"

namespace grader::formats {

bool is_plain(const fs::path& folder);

/// Reads a folder of tests that has no description into the import's problem. Throws InputError.
void read_plain(Import& import);

}  // namespace grader::formats
