#pragma once

#include "formats/import.h"

namespace grader::formats {

/// Reads a Kattis or DOMjudge package into the import's problem. Throws InputError.
void read_kattis(Import& import);

}  // namespace grader::formats
