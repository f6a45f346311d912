#pragma once

#include "formats/writing/draft.h"

namespace grader::formats {

/// Both versions of the format, and DOMjudge's dialect of it.
void write_kattis(Draft& draft);
/// The legacy version, for a problem with a score tree. Adds nothing, and returns false, if it cannot express
/// it.
bool write_kattis_with_tree(Draft& draft);
void write_cms(Draft& draft);
void write_dmoj(Draft& draft);
void write_polygon(Draft& draft);
void write_native(Draft& draft);

}  // namespace grader::formats
