#pragma once

#include "formats/import.h"

namespace grader::formats {

bool is_tps(const fs::path& folder);

/// Reads a TPS task in either layout into the import's problem. Throws InputError.
void read_tps(Import& import);

}  // namespace grader::formats
