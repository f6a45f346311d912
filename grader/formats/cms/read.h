#pragma once

#include "formats/import.h"

namespace grader::formats {

/// Reads a CMS task in the italy_yaml layout into the import's problem. Throws InputError.
void read_cms(Import& import);

}  // namespace grader::formats
