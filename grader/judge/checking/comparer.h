#pragma once

#include "judge/checking/ruling.h"
#include "problem/problem.h"

namespace grader::judge {

/// Compares in one pass and constant memory, however long a token or line is. A leading BOM is ignored.
Ruling compare(const problem::Comparer& comparer, const fs::path& output, const fs::path& answer);

}  // namespace grader::judge
