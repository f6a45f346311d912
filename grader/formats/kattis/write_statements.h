#pragma once

#include "formats/writing/draft.h"

namespace grader::formats::kattis {

/// LaTeX wherever it can be, since the format's tools count nothing else; a PDF for DOMjudge.
void write_statements(Draft& draft);

}  // namespace grader::formats::kattis
