#pragma once

#include "formats/import.h"

namespace grader::formats {

/// Reads a Polygon package into the import's problem. Throws InputError.
void read_polygon(Import& import);

}  // namespace grader::formats
