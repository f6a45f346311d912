#pragma once

#include "formats/import.h"

namespace grader::formats {

/// Reads a DMOJ problem into the import's problem. Throws InputError.
void read_dmoj(Import& import);

}  // namespace grader::formats
